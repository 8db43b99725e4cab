#include "pipeline/batch/batch.hpp"

#include <filesystem>
#include <unordered_set>

#include "base/error.hpp"
#include "base/text.hpp"
#include "pipeline/batch/discovery.hpp"
#include "pipeline/batch/executor.hpp"
#include "pipeline/batch/log.hpp"
#include "pipeline/batch/resources.hpp"
#include "pipeline/batch/selection.hpp"

namespace poynting {
namespace {

using Tasks = std::vector<const Task*>;

/// Two runs with the same name would do the same work.
std::string work_name(const Stage& stage, const BatchOptions& options) {
  std::string name =
      fmt::format("run {} {}/{} {} {}", stage.name, options.shard.index, options.shard.count,
                  options.from ? jsoc_time(*options.from) : "", options.to ? jsoc_time(*options.to) : "");
  std::error_code ignored;
  for (const std::string& input : options.inputs)
    name += "\n" + (std::filesystem::weakly_canonical(input, ignored) / "").string();
  return name;
}

double bytes_of(const Tasks& tasks) {
  double bytes = 0;
  for (const Task* task : tasks) bytes += task->bytes;
  return bytes;
}

class Batch {
 public:
  Batch(const Stage& stage, const BatchOptions& options, const Settings& settings)
      : stage_(stage),
        options_(options),
        settings_(settings),
        storage_(options.output),
        folder_(options.output.empty() ? nullptr : &storage_),
        executor_(options, folder_) {}

  Outcome run() {
    try {
      Discovery discovery(options_, settings_, stage_.input);
      for (const std::string& problem : discovery.problems()) missing_.push_back({Severity::Failed, problem});
      if (discovery.found_nothing() && stage_.input != Stage::Input::None) return summary(report(missing_));
      if (writes()) folder_->create();
      const Lock mine = writes() ? folder_->try_lock(work_name(stage_, options_)) : nullptr;
      if (writes() && !mine)
        return ended_by(ExitCode::Busy, "another run is already doing this work in " + options_.output +
                                            "; wait for it to end");
      if (writes()) folder_->remove_stale_drafts();
      {
        const ThreadPool pool(std::min(options_.threads, available_cpus()));
        discovery.describe(folder_);
      }
      while (!pass(discovery)) discovery.save_index();
      return summary(std::move(outcome_));
    } catch (...) {
      return ended_by_exception(std::move(outcome_));
    }
  }

 private:
  bool writes() const { return folder_ != nullptr && !options_.dry_run; }

  /// Plans, and does what is pending. False if damaged files came to light, which calls for another pass.
  bool pass(Discovery& discovery) {
    const Catalog catalog = stage_.input == Stage::Input::None ? Catalog({}) : discovery.catalog();
    const Catalog model = discovery.model();
    const PlanInput input{settings_, catalog, model};
    Plan plan;
    plan.notes = missing_;
    stage_.plan(input, plan);
    trim_plan(plan, input, options_);
    outcome_ = report(plan.notes);
    usable_ = plan.usable_records > 0;
    others_have_work_ = !plan.tasks.empty();

    const OverwritePolicy policy = discovery.overwrite_policy(plan.reads);
    const std::vector<FileError> unusable = carry_out(plan, tasks_of_shard(plan, catalog, options_), policy);
    bool learnt = false;
    for (const FileError& error : unusable) learnt = discovery.mark_unusable(error) || learnt;
    if (learnt) return false;
    if (!unusable.empty()) throw DataError("{}", unusable[0].what());
    if (writes()) withdraw_outdated(plan, policy);
    if (plan.conclude && !options_.dry_run) conclude(plan, policy);
    return true;
  }

  std::vector<FileError> carry_out(const Plan& plan, const Tasks& tasks, const OverwritePolicy& policy) {
    const Tasks pending = executor_.pending(tasks);
    if (folder_ != nullptr) check_space(plan, bytes_of(pending));
    if (options_.dry_run) outcome_.bytes_needed = bytes_of(pending);
    std::vector<FileError> unusable;
    try {
      if (!options_.dry_run) unusable = executor_.run(plan, pending, policy);
    } catch (...) {
      collect(tasks);
      throw;
    }
    collect(tasks);
    return unusable;
  }

  void check_space(const Plan& plan, double bytes) const {
    if (bytes == 0 || bytes <= folder_->free_bytes()) return;
    const std::string message =
        fmt::format("the result needs up to {} of disk space, and {} has {} free", readable_size(bytes),
                    options_.output, readable_size(folder_->free_bytes()));
    if (plan.all_must_fit && !options_.dry_run)
      throw OutputError("{}; free some, or lower potential.max_height or potential.layers", message);
    log_warning(message);
  }

  void collect(const Tasks& tasks) {
    for (const Task* task : tasks) {
      const Result* result = executor_.result_of(*task);
      if (result != nullptr && result->status == Status::Failed) outcome_.errors.push_back(result->message);
      if (result != nullptr || options_.dry_run)
        outcome_.results.push_back(
            result != nullptr ? *result : Result{task->name, task->time, Status::Planned, {}, {}});
    }
  }

  void withdraw_outdated(const Plan& plan, const OverwritePolicy& policy) const {
    if (plan.outdated.empty()) return;
    std::unordered_set<std::string> planned;
    for (const Task& task : plan.tasks) planned.insert(task.name);
    for (const std::string& name : committed_records(*folder_)) {
      if (planned.contains(name)) continue;
      const auto receipt = [&] { return read_receipt(*folder_, name); };
      if (std::none_of(plan.outdated.begin(), plan.outdated.end(),
                       [&](auto& is_outdated) { return is_outdated(name, receipt); }))
        continue;
      const Lock idle = folder_->try_lock(name);
      if (const auto old = idle ? receipt() : std::nullopt) {
        withdraw(*folder_, name, *old, policy);
        log_info("removed " + name + ", which spanned more than the series' cadence");
      }
    }
  }

  void conclude(const Plan& plan, const OverwritePolicy& policy) {
    std::vector<Result> finished;
    for (const Task& task : plan.tasks) {
      const Result* ours = executor_.result_of(task);
      const auto result = ours != nullptr ? std::optional(*ours) : executor_.stored_result(task);
      if (result) finished.push_back(*result);
    }
    const std::vector<Task> closing = plan.conclude(finished);
    Tasks tasks;
    for (const Task& task : closing) tasks.push_back(&task);
    for (const FileError& error : carry_out(plan, tasks, policy))
      outcome_ = ended_by(ExitCode::SomeFailed, error.what(), std::move(outcome_));
  }

  Outcome report(const std::vector<Note>& notes) {
    Outcome outcome;
    refused_ = false;
    const bool has_cause =
        std::any_of(notes.begin(), notes.end(), [](const Note& note) { return !note.follows; });
    for (const Note& note : notes) {
      const bool is_error = note.severity >= (options_.strict ? Severity::Skipped : Severity::Failed);
      if (note.follows && has_cause && !is_error) {
        log_debug(note.message);
      } else {
        (is_error ? log_error : log_warning)(note.message);
        (is_error ? outcome.errors : outcome.warnings).push_back(note.message);
      }
      outcome.skipped += note.severity == Severity::Skipped ? 1 : 0;
      refused_ = refused_ || note.severity == Severity::Refused;
    }
    return outcome;
  }

  ExitCode exit_code(const Outcome& outcome) const {
    if (executor_.had_internal_error()) return ExitCode::Internal;
    if (outcome.errors.empty()) return ExitCode::Done;
    const int failed = outcome.count(Status::Failed);
    const bool only_skips = options_.strict && std::ssize(outcome.errors) == outcome.skipped;
    if (only_skips || std::ssize(outcome.results) > failed || (failed == 0 && others_have_work_))
      return ExitCode::SomeFailed;
    return refused_ ? ExitCode::Usage : ExitCode::NothingDone;
  }

  Outcome summary(Outcome outcome) const {
    if (!usable_ && !refused_ && !outcome.errors.empty()) {
      outcome.exit_code = static_cast<int>(ExitCode::NothingDone);
      return outcome;
    }
    if (!usable_ && !refused_)
      return ended_by(ExitCode::NothingDone,
                      "the input has no usable " + stage_.wants + "; 'poynting info' lists what it has",
                      std::move(outcome));
    outcome.exit_code = static_cast<int>(exit_code(outcome));
    if (!others_have_work_ && outcome.errors.empty() && outcome.warnings.empty())
      log_warning("no record lies between --from and --to");
    if (writes()) {
      log_info(fmt::format("{} written, {} up to date, {} failed", outcome.count(Status::Written),
                           outcome.count(Status::UpToDate), outcome.count(Status::Failed)));
    }
    return outcome;
  }

  const Stage& stage_;
  const BatchOptions& options_;
  const Settings& settings_;
  OutputFolder storage_;
  const OutputFolder* folder_;
  Executor executor_;
  std::vector<Note> missing_;
  Outcome outcome_;
  bool usable_ = false;
  bool refused_ = false;
  bool others_have_work_ = false;
};

}  // namespace

Outcome run_batch(const Stage& stage, const BatchOptions& options, const Settings& settings) {
  return Batch(stage, options, settings).run();
}

}  // namespace poynting
