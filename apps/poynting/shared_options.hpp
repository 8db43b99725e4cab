#pragma once

#include "command.hpp"

namespace poynting {

/// --method, for the commands that invert, and the setting that it stands for.
Option method_option();
std::vector<std::string> method_assignments(const Arguments& arguments);

/// Those of every command, and those that the batch commands add.
std::vector<Option> settings_options();
std::vector<Option> batch_options();
/// The command's own, then the shared ones that it takes.
std::vector<Option> options_of(const Command& command);

/// Starts the log, and fills in the batch options and the settings from the arguments.
void interpret(const Command& command, Invocation& call);

}  // namespace poynting
