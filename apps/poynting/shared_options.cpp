#include "shared_options.hpp"

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/platform.hpp"
#include "base/text.hpp"
#include "batch/log.hpp"
#include "simd/level.hpp"

namespace poynting {
namespace {

Verbosity verbosity_in(const Arguments& arguments) {
  if (arguments.has("--verbose")) return Verbosity::Verbose;
  return arguments.has("--quiet") ? Verbosity::Quiet : Verbosity::Normal;
}

/// Leaves out the paths and the options that do not change the result, so that files are the same however a
/// run was split or wherever its input lay.
std::string command_line(const Command& command, const Arguments& arguments) {
  std::vector<Option> options = command.options;
  for (const Option& option : settings_options()) options.push_back(option);
  std::string line = "poynting " + command.name;
  for (const Option& option : options) {
    if (!arguments.has(option.name) || option.value == "INPUT" || option.value == "FILE") continue;
    line += " " + option.name;
    if (option.arity != Arity::Flag)
      line += " " + join(arguments.words(option.name),
                         option.arity == Arity::Repeated ? " " + option.name + " " : " ");
  }
  return line;
}

}  // namespace

Option method_option() {
  std::vector<std::string> names;
  for (const Method* method : methods()) names.emplace_back(method->name);
  return {"--method", "NAME", Arity::One,
          fmt::format("How E is found: {} (inversion.method).", join(names, ", "))};
}

std::vector<std::string> method_assignments(const Arguments& arguments) {
  if (!arguments.has("--method")) return {};
  return {"inversion.method=" + arguments.word("--method")};
}

std::vector<Option> settings_options() {
  return {{"--config", "FILE", Arity::Repeated, "Read settings from a JSON file.", 'c'},
          {"--preset", "NAME", Arity::Repeated,
           "Use a built-in set of settings, such as budget or jsoc. It overrides -c."},
          {"--set", "KEY=VALUE", Arity::Repeated, "Change one setting. It overrides -c and --preset."}};
}

std::vector<Option> batch_options() {
  return {{"--output", "DIR", Arity::One, "The folder to write into. Commands that write no file ignore it.",
           'o'},
          {"--jobs", "N", Arity::One,
           "The number of threads. The default is one for each CPU that the process may use.", 'j'},
          {"--from", "T", Arity::One,
           "Leave out results whose T_REC is before this time. 2011.02.15_00:00_TAI is in TAI, as the times "
           "in file names are. "
           "An ISO time such as 2011-02-15T00:00 is in UTC, which is up to 37 s behind TAI."},
          {"--to", "T", Arity::One,
           "Leave out results whose T_REC is after this time. It is written as for --from."},
          {"--shard", "I/N", Arity::One, "Split the work into N parts, and do part I. The first part is 0."},
          {"--force", "", Arity::Flag,
           "Compute finished records again, and replace files that poynting did not write."},
          {"--strict", "", Arity::Flag, "Count skipped records and gaps as failures."},
          {"--dry-run", "", Arity::Flag,
           "List what would be done, and the disk space that it needs. Write nothing."},
          {"--json", "", Arity::Flag, "Print a summary as JSON."},
          {"--quiet", "", Arity::Flag, "Print only errors.", 'q'},
          {"--progress", "", Arity::Flag, "Show the progress bar even with --quiet, or without a terminal."},
          {"--verbose", "", Arity::Flag, "Print more details.", 'v'},
          {"--log", "FILE", Arity::One, "Also append the messages, with times, to this file."}};
}

std::vector<Option> options_of(const Command& command) {
  std::vector<Option> options = command.options;
  for (const Option& option : settings_options()) options.push_back(option);
  if (command.kind == Command::Kind::Prints) return options;
  for (const Option& option : batch_options()) options.push_back(option);
  return options;
}

void interpret(const Command& command, Invocation& call) {
  const Arguments& arguments = call.arguments;
  start_log(verbosity_in(arguments), arguments.word("--log"));
  if (arguments.has("--progress")) always_show_status();
  log_debug(fmt::format("using the {} kernels", simd::name_of(simd::current_level())));
  call.options = {.inputs = arguments.words("INPUT"),
                  .model = arguments.words("--model"),
                  .output = command.writes() ? arguments.word("--output") : "",
                  .threads = arguments.whole("--jobs", 1, limits::kThreads).value_or(available_cpus()),
                  .from = arguments.time("--from"),
                  .to = arguments.time("--to"),
                  .shard = arguments.shard("--shard"),
                  .force = arguments.has("--force"),
                  .strict = arguments.has("--strict"),
                  .dry_run = arguments.has("--dry-run")};
  for (const char* name : {"--from", "--to"}) {
    const auto time = arguments.time(name);
    if (time && !lower_case(arguments.word(name)).ends_with("tai"))
      log_info(fmt::format("{} {} is read as {} UTC, which is {}", name, arguments.word(name),
                           iso_time(*time), jsoc_time(*time)));
  }
  if (command.writes() && call.options.output.empty())
    throw UsageError("{} needs a folder to write into; give it with -o DIR", command.name);
  if (call.options.from && call.options.to && *call.options.from > *call.options.to)
    throw UsageError("--from is later than --to; swap them");
  SettingsSources sources{arguments.words("--config"), arguments.words("--preset"), arguments.words("--set")};
  if (command.assignments) {
    for (const std::string& assignment : command.assignments(arguments))
      sources.assignments.push_back(assignment);
  }
  call.settings = load_settings(sources);
  call.settings.write.command_line = command_line(command, arguments);
}

}  // namespace poynting
