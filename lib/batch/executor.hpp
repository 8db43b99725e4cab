#pragma once

#include <future>
#include <list>
#include <mutex>

#include "batch/plan.hpp"
#include "resume/stored_results.hpp"

namespace poynting {

/// Runs tasks on all threads, commits what they write, and remembers how each ended.
class Executor {
 public:
  explicit Executor(const BatchOptions& options) : options_(options) {}

  /// For the calls that follow. It is null for a command that writes no file.
  void use(const StoredResults* stored_results) { stored_ = stored_results; }

  /// Those of the tasks that neither this run nor an earlier one has done.
  std::vector<const Task*> pending(const std::vector<const Task*>& tasks);
  /// Throws an OutputError, or Stopped, once the tasks in hand have ended.
  void run(const Plan& plan, const std::vector<const Task*>& tasks, const OverwritePolicy& policy);

  /// Of this run, if it has one.
  const Result* result_of(const Task& task) const;
  /// The input files that have turned out to be unusable since the last call. Their tasks have no result.
  std::vector<FileError> take_unusable() { return std::exchange(unusable_, {}); }
  /// Whether a task has thrown PlanChanged since the last call. Such a task has no result either.
  bool take_plan_changed() { return std::exchange(plan_changed_, false); }
  bool had_internal_error() const { return internal_error_; }

 private:
  struct Round;
  void work(Round& round, int threads);
  /// Returns the task's commit, which is under way. That of the `earlier` task ends first.
  std::future<void> carry_out(Round& round, const Task& task, Lock held, std::future<void> earlier);
  void replace(Round& round, const Task& task);
  /// Returns what is left to do: the commit.
  std::function<Result()> compute(const Task& task, const OverwritePolicy& policy) const;
  /// Takes a step of a task, and notes a failure that is that task's alone.
  void attempt(const Task& task, const std::function<void()>& step);
  void note(const Task& task, Result result);

  const BatchOptions& options_;
  const StoredResults* stored_ = nullptr;
  std::mutex mutex_;
  std::map<std::string, std::pair<std::uint64_t, Result>> results_;  ///< With the identity of each task.
  std::vector<FileError> unusable_;
  bool internal_error_ = false;
  bool plan_changed_ = false;
};

}  // namespace poynting
