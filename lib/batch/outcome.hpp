#pragma once

#include "batch/plan.hpp"
#include "resume/stale_results.hpp"

namespace poynting {

enum class ExitCode { Done = 0, Internal = 1, Usage = 2, SomeFailed = 3, NothingDone = 4, Busy = 75 };

inline constexpr int kSignalExit = 128;

/// An error or a warning, with the record that it is about where that is known.
struct Trouble {
  bool is_error = false;
  std::string message;
  std::optional<int> region = {};
  std::optional<Time> time = {};
};

/// How a batch command ended.
struct Outcome {
  int exit_code = 0;
  std::vector<Result> results;
  std::vector<std::string> warnings;
  std::vector<std::string> errors;
  std::vector<Withdrawal> withdrawn;  ///< Or those that a dry run would withdraw.
  int skipped = 0;
  double bytes_needed = 0;  ///< By the tasks that a dry run found to do.

  std::vector<Trouble> problems;  ///< Those that came up in the plan and its tasks.

  int count(Status status) const;
  /// The tasks that failed, and the other errors. Of those, all that are about one record count once.
  int failures() const;
};

/// Logs the error, and gives the outcome of a command that it ended.
Outcome ended_by(ExitCode code, const std::string& error, Outcome so_far = {});
/// The same for the exception that is being handled.
Outcome ended_by_exception(Outcome so_far = {});

/// What --json prints.
std::string summary_json(const std::string& command, const Outcome& outcome);
/// What --dry-run prints without --json.
std::string dry_run_text(const Outcome& outcome);

}  // namespace poynting
