#pragma once

#include "command.hpp"

namespace poynting {

/// Fills in the call's command and arguments. Null once it has printed the help or the version.
/// Throws a UsageError for a line that it cannot take.
const Command* parse_command_line(const std::vector<Command>& commands, const std::vector<std::string>& words,
                                  Invocation& call);

}  // namespace poynting
