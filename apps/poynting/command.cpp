#include "command.hpp"

#include <cerrno>
#include <cstdio>

#include "base/error.hpp"
#include "base/text.hpp"
#include "batch/batch.hpp"

namespace poynting {

std::string Command::settings_help() const {
  std::set<std::string> names;
  for (const std::string_view key : keys_of(steps))
    names.insert(std::string(key) + (key.ends_with('.') ? "*" : ""));
  if (names.contains("inversion.*")) names.erase("inversion.method");
  return names.empty() ? ""
                       : " Its settings are " + join(std::vector(names.begin(), names.end()), ", ") + ".";
}

Outcome run_stage(const Stage& stage, const Invocation& call) {
  if (stage.input != InputKind::None && call.options.inputs.empty() && call.settings.listed_records.empty()) {
    throw UsageError(
        "{0} needs an INPUT: a file, a folder, a quoted glob or @list.txt; see 'poynting {0} --help'",
        call.command);
  }
  return run_batch(stage, call.options, call.settings);
}

int conclude(const Outcome& outcome, const Invocation& call) {
  if (call.arguments.has("--json")) {
    print(summary_json(call.command, outcome));
  } else if (call.options.dry_run) {
    print(dry_run_text(outcome));
  }
  return outcome.exit_code;
}

void print(const std::string& text) {
  const bool written =
      std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0;
  if (!written && errno != EPIPE)
    throw OutputError("cannot write to standard output; free some space, or send it elsewhere");
}

}  // namespace poynting
