#pragma once

#include <mutex>

#include "pipeline/batch/plan.hpp"

namespace poynting {

/// Runs tasks on all threads, commits what they write, and remembers how each ended.
class Executor {
 public:
  /// `folder` is null for a command that writes no file.
  Executor(const BatchOptions& options, const OutputFolder* folder) : options_(options), folder_(folder) {}

  /// Those of the tasks that neither this run nor an earlier one has done.
  std::vector<const Task*> pending(const std::vector<const Task*>& tasks);
  /// Returns the input files that turned out to be unusable. The tasks that needed them have no result.
  /// Throws an OutputError, or Stopped, once the tasks in hand have ended.
  std::vector<FileError> run(const Plan& plan, const std::vector<const Task*>& tasks,
                             const OverwritePolicy& policy);

  /// Of this run, if it has one.
  const Result* result_of(const Task& task) const;
  /// What an earlier run, or another shard, has left for this task.
  std::optional<Result> stored_result(const Task& task) const;
  bool had_internal_error() const { return internal_error_; }

 private:
  struct Round;
  void work(Round& round, int threads);
  void attempt(Round& round, const Task& task);
  Result perform(const Task& task, const OverwritePolicy& policy) const;
  void note(const Task& task, Result result);

  const BatchOptions& options_;
  const OutputFolder* folder_;
  std::mutex mutex_;
  std::map<std::string, std::pair<Recipe, Result>> results_;
  bool internal_error_ = false;
};

}  // namespace poynting
