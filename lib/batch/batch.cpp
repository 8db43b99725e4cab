#include "batch/batch.hpp"

#include <filesystem>

#include "base/error.hpp"
#include "base/hash.hpp"
#include "base/platform.hpp"
#include "base/text.hpp"
#include "batch/executor.hpp"
#include "batch/idle_settings.hpp"
#include "batch/left_out.hpp"
#include "batch/log.hpp"
#include "batch/selection.hpp"
#include "catalog/discovery.hpp"
#include "store/withdrawn.hpp"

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

/// Of all that the user has asked of the stage. The input, and what follows from it, do not count.
std::uint64_t request_of(const Stage& stage, const Settings& settings) {
  Steps steps = stage.scope.steps;
  std::erase_if(steps, [](const Declaration* step) { return step->is_extra; });
  Keys keys = keys_of(steps);
  keys.insert(keys.end(), keys::kShared.begin(), keys::kShared.end());
  return Hash().add(stage.name).add(settings_json(settings, keys)).add(stage.scope.arguments).value();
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
        executor_(options) {}

  Outcome run() {
    try {
      Discovery discovery(options_, settings_, stage_.input);
      for (const std::string& problem : discovery.problems()) missing_.push_back({Severity::Failed, problem});
      if (discovery.found_nothing() && stage_.input != InputKind::None) {
        if (missing_.empty())
          missing_.push_back(
              {Severity::Failed,
               fmt::format(
                   "the input holds no FITS file{}; this command needs {}, in files whose names end in "
                   ".fits, .fts or .fz",
                   discovery.other_file().empty() ? "" : ", only others such as " + discovery.other_file(),
                   stage_.wants)});
        return summary(report(missing_));
      }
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
      run_passes(discovery);
      return summary(std::move(outcome_));
    } catch (...) {
      flush_warnings();
      return ended_by_exception(std::move(outcome_));
    }
  }

 private:
  bool writes() const { return folder_ != nullptr && !options_.dry_run; }

  void run_passes(Discovery& discovery) {
    try {
      for (bool done = false; !done; discovery.save_index()) done = pass(discovery);
    } catch (const Stopped&) {
      discovery.save_index();  // It holds the hashes of all that was read.
      throw;
    }
  }

  /// Plans, and does what is pending. False if damaged files or outliers came to light, which calls for
  /// another pass.
  bool pass(Discovery& discovery) {
    const Catalog catalog = stage_.input == InputKind::None ? Catalog({}) : discovery.catalog();
    const Catalog model = discovery.model();
    const PlanInput input{settings_, catalog, model, discovery.index(), options_};
    Plan plan;
    plan.notes = missing_;
    stage_.plan(input, plan);
    const bool had_tasks = !plan.tasks.empty();
    const StaleResults stale_results(plan.tasks, settings_, options_);
    for (Note& note : idle_settings(stage_, plan, settings_)) plan.notes.push_back(std::move(note));
    trim_plan(plan, input, options_);
    outcome_ = report(plan.notes);
    usable_ = plan.usable_records > 0;
    others_have_work_ = !plan.tasks.empty();
    all_out_of_range_ = had_tasks && plan.tasks.empty();

    const OverwritePolicy policy = discovery.overwrite_policy(plan.reads);
    std::optional<StoredResults> stored_results;
    if (folder_ != nullptr)
      stored_results.emplace(input, plan.tasks, *folder_, options_, request_of(stage_, settings_),
                             discovery.withdrawn());
    stored_ = stored_results ? &*stored_results : nullptr;
    executor_.use(stored_);
    const Tasks tasks = tasks_of_shard(plan, catalog, options_);
    const std::vector<FileError> unusable = carry_out(plan, tasks, policy);
    bool learnt = executor_.take_plan_changed();
    for (const FileError& error : unusable) learnt = discovery.mark_unusable(error) || learnt;
    if (learnt) return false;
    if (!unusable.empty()) throw DataError("{}", unusable[0].what());
    if (stored_results) withdraw_stale(stale_results, plan, tasks, policy);
    if (plan.review) review(plan, finished_among(tasks));
    if (writes()) remember_left_out(plan, finished_among(tasks), failed_among(tasks), *folder_, options_);
    if (plan.conclude && !options_.dry_run) conclude(plan, policy);
    return true;
  }

  std::vector<FileError> carry_out(const Plan& plan, const Tasks& tasks, const OverwritePolicy& policy) {
    const Tasks pending = executor_.pending(tasks);
    std::vector<FileError> unusable = executor_.take_unusable();
    if (!unusable.empty()) return unusable;
    if (folder_ != nullptr) check_space(plan, bytes_of(pending));
    if (options_.dry_run) outcome_.bytes_needed = bytes_of(pending);
    try {
      if (!options_.dry_run) executor_.run(plan, pending, policy);
    } catch (...) {
      collect(tasks);
      throw;
    }
    collect(tasks);
    return executor_.take_unusable();
  }

  Tasks finished_among(Tasks tasks) const {
    std::erase_if(tasks, [&](const Task* task) {
      const Result* result = executor_.result_of(*task);
      return result == nullptr || result->status == Status::Failed;
    });
    return tasks;
  }

  Tasks failed_among(Tasks tasks) const {
    std::erase_if(tasks, [&](const Task* task) {
      const Result* result = executor_.result_of(*task);
      return result == nullptr || result->status != Status::Failed;
    });
    return tasks;
  }

  void review(const Plan& plan, const Tasks& finished) {
    std::vector<std::pair<const Task*, const Result*>> results;
    for (const Task* task : finished) results.emplace_back(task, executor_.result_of(*task));
    for (const Note& note : plan.review(results)) {
      log_record_warning(note.message, note.region);
      outcome_.warnings.push_back(note.message);
      outcome_.problems.push_back({false, note.message, note.region, note.time});
    }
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

  void note_problems(const Task& task, const Result& result) {
    const auto time = task.sources.empty() ? std::nullopt : std::optional(task.time);
    if (result.status == Status::Failed) {
      outcome_.errors.push_back(result.message);
      outcome_.problems.push_back({true, result.message, task.region(), time});
    }
    for (const std::string& warning : result.warnings)
      outcome_.problems.push_back({false, warning, task.region(), time});
  }

  void collect(const Tasks& tasks) {
    for (const Task* task : tasks) {
      const Result* result = executor_.result_of(*task);
      if (result != nullptr) note_problems(*task, *result);
      if (result != nullptr || options_.dry_run)
        outcome_.results.push_back(
            result != nullptr ? *result : Result{task->name, task->time, Status::Planned, {}, {}});
    }
  }

  void withdraw_stale(const StaleResults& stale_results, const Plan& plan, const Tasks& tasks,
                      const OverwritePolicy& policy) {
    for (const Task* task : tasks) {
      const Result* result = executor_.result_of(*task);
      const bool displaces = result != nullptr
                                 ? result->displaces
                                 : stored_->displaces(*task, read_receipt(*folder_, task->name));
      const Event event =
          task->whole_series ? Event::NameNeededByOtherExport : Event::NameNeededByOtherSettings;
      if (displaces) outcome_.withdrawn.push_back({task->name, std::string(rule_for(event).reason)});
    }
    const ThreadPool pool(std::min(options_.threads, available_cpus()));
    for (Withdrawal& stale :
         stale_results.run(*stored_, plan.tasks, stage_.name, failed_among(tasks), policy))
      outcome_.withdrawn.push_back(std::move(stale));
    if (!options_.dry_run) log_withdrawals();
  }

  void log_withdrawals() const {
    for (const auto& [name, reason] : outcome_.withdrawn)
      log_record_warning(fmt::format("moved {} to {}: {}", name, folder_->file(kWithdrawn), reason), {});
  }

  std::optional<Result> result_of_any_run(const Task& task) const {
    if (const Result* ours = executor_.result_of(task)) return *ours;
    try {
      return stored_->finished(task);
    } catch (const FileError&) {
      return {};  // The shard that has the task reports it.
    }
  }

  void conclude(const Plan& plan, const OverwritePolicy& policy) {
    std::vector<Result> finished;
    for (const Task& task : plan.tasks) {
      if (const auto result = result_of_any_run(task)) finished.push_back(*result);
    }
    const std::vector<Task> closing = plan.conclude(finished);
    // With nothing to sum up, the old summary goes only if it was its input that went.
    if (!closing.empty() || !outcome_.withdrawn.empty()) {
      for (Withdrawal& old : withdraw_old_summaries(*folder_, stage_.name, closing, policy))
        outcome_.withdrawn.push_back(std::move(old));
      log_withdrawals();
    }
    Tasks tasks;
    for (const Task& task : closing) tasks.push_back(&task);
    // Records that need no task of their own count as work too.
    others_have_work_ = others_have_work_ || !closing.empty();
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
      if (note.severity == Severity::Remark || (note.follows && has_cause && !is_error)) {
        log_debug(note.message);
      } else {
        is_error ? log_error(note.message) : log_record_warning(note.message, note.region);
        (is_error ? outcome.errors : outcome.warnings).push_back(note.message);
        outcome.problems.push_back(
            {is_error, note.message, note.region, note.time ? note.time : note.named_time});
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
    flush_warnings();
    if (!usable_ && !refused_ && !outcome.errors.empty()) {
      outcome.exit_code = static_cast<int>(ExitCode::NothingDone);
      return outcome;
    }
    if (!usable_ && !refused_)
      return ended_by(ExitCode::NothingDone,
                      "the input has no usable files: this command needs " + stage_.wants +
                          (stage_.name == "info" ? "" : "; 'poynting info' lists what the input has"),
                      std::move(outcome));
    outcome.exit_code = static_cast<int>(exit_code(outcome));
    if ((all_out_of_range_ || (!others_have_work_ && writes() && (options_.from || options_.to))) &&
        outcome.errors.empty() && outcome.warnings.empty())
      log_warning("no record lies between --from and --to");
    if (writes()) {
      log_info(fmt::format("{} written, {} up to date, {} failed", outcome.count(Status::Written),
                           outcome.count(Status::UpToDate), outcome.failures()));
    }
    return outcome;
  }

  const Stage& stage_;
  const BatchOptions& options_;
  const Settings& settings_;
  OutputFolder storage_;
  const OutputFolder* folder_;
  const StoredResults* stored_ = nullptr;  ///< Of the pass in hand.
  Executor executor_;
  std::vector<Note> missing_;
  Outcome outcome_;
  bool usable_ = false;
  bool refused_ = false;
  bool others_have_work_ = false;
  bool all_out_of_range_ = false;
};

}  // namespace

Outcome run_batch(const Stage& stage, const BatchOptions& options, const Settings& settings) {
  return Batch(stage, options, settings).run();
}

}  // namespace poynting
