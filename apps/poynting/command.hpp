#pragma once

#include <functional>
#include <string>
#include <vector>

#include "arguments.hpp"
#include "stages/stages.hpp"

namespace poynting {

enum class Arity { Flag, One, Two, Repeated };

struct Option {
  std::string name;   ///< Such as "--output".
  std::string value;  ///< What the help calls its value.
  Arity arity;
  std::string help;
  char letter = 0;

  std::string usage() const {
    return (letter != 0 ? std::string{'-', letter, ',', ' '} : "") + name +
           (value.empty() ? "" : " " + value);
  }
};

/// One call of a command.
struct Invocation {
  std::string command;
  Arguments arguments;
  BatchOptions options;
  Settings settings;
};

/// All that is known of a command. The parser, the help, the man page and the docs are made from it.
struct Command {
  enum class Kind {
    Converts,   ///< Reads INPUT and writes into -o.
    Inspects,   ///< Reads INPUT and prints.
    Generates,  ///< Writes into -o.
    Prints,
  };

  std::string name;
  Kind kind;
  std::string summary;
  std::string details;
  std::string example;
  std::vector<Option> options;
  /// Returns the exit code.
  std::function<int(Invocation&)> run;
  Steps steps = {};  ///< Those of its stage. The help lists their settings.
  /// The key=value pairs that its own options stand for.
  std::function<std::vector<std::string>(const Arguments&)> assignments = {};

  /// A sentence on the settings that it reads. Empty if there are none.
  std::string settings_help() const;
  bool reads() const { return kind == Kind::Converts || kind == Kind::Inspects; }
  bool writes() const { return kind == Kind::Converts || kind == Kind::Generates; }
  std::string usage() const {
    return "poynting " + name + (reads() ? " INPUT..." : "") + (writes() ? " -o DIR" : "") + " [OPTIONS]";
  }
};

/// Runs the batch loop. Throws a UsageError if the stage lacks its input.
Outcome run_stage(const Stage& stage, const Invocation& call);
/// Prints what --json or --dry-run asks for, and returns the exit code.
int conclude(const Outcome& outcome, const Invocation& call);
inline int execute(const Stage& stage, const Invocation& call) {
  return conclude(run_stage(stage, call), call);
}

/// Writes to stdout. Throws an OutputError if that fails.
void print(const std::string& text);

}  // namespace poynting
