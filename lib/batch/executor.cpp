#include "batch/executor.hpp"

#include <atomic>
#include <deque>
#include <thread>

#include "base/error.hpp"
#include "base/hash.hpp"
#include "base/platform.hpp"
#include "base/text.hpp"
#include "batch/log.hpp"
#include "batch/progress.hpp"

namespace poynting {
namespace {

/// A thread's stack, and its share of the kernels' scratch space.
constexpr double kThreadMemory = 12e6;

Result failure(const Task& task, const std::string& cause) {
  return {task.name, task.time, Status::Failed, {}, task.name + ": " + cause};
}

/// Equal for two tasks of one run that would do the same.
std::uint64_t identity_of(const Task& task) {
  Hash hash;
  for (const Source& source : task.sources) {
    for (const SegmentInfo* segment : source.segments)
      hash.add(reinterpret_cast<std::uintptr_t>(source.record->find(*segment)));
  }
  return hash.add(task.recipe.settings).value();
}

/// Metrics named in capitals are header keywords, and worth a place in the log. Of a pair's totals only the
/// energy rate is shown: HMTOT depends on the padding, so it is not the helicity rate to publish.
std::string headline(const Metrics& metrics) {
  std::string text;
  if (metrics.contains("SRTOT")) {
    const auto error = metrics.contains("SRTOTUNC") ? metrics.find("SRTOTUNC") : metrics.find("SRTOTERR");
    return fmt::format("  energy rate {:.3g}{} erg/s", metrics.at("SRTOT"),
                       error != metrics.end() ? fmt::format(" +- {:.2g}", error->second) : "");
  }
  for (const auto& [key, value] : metrics) {
    if (key[0] >= 'A' && key[0] <= 'Z') text += fmt::format("  {}={:.6g}", key, value);
  }
  return text;
}

}  // namespace

struct Executor::Round {
  const OverwritePolicy& policy;
  std::deque<std::pair<const Task*, bool>> queue;  ///< Each task, and whether it was put off once already.
  Progress progress;
  std::exception_ptr fatal = nullptr;
  std::list<Task> replacements = {};
};

const Result* Executor::result_of(const Task& task) const {
  const auto found = results_.find(task.name);
  return found != results_.end() && found->second.first == identity_of(task) ? &found->second.second
                                                                             : nullptr;
}

std::vector<const Task*> Executor::pending(const std::vector<const Task*>& tasks) {
  std::vector<const Task*> open = tasks;
  std::erase_if(open, [&](const Task* task) { return result_of(*task) != nullptr; });
  if (options_.force || stored_ == nullptr) return open;
  const ThreadPool pool(std::min(options_.threads, available_cpus()));
  parallel_for(static_cast<int>(open.size()), [&](int k) {
    try {
      if (auto stored = stored_->finished(*open[k])) note(*open[k], std::move(*stored));
    } catch (const FileError& error) {
      const std::lock_guard lock(mutex_);
      unusable_.push_back(error);
    }
  });
  std::erase_if(open, [&](const Task* task) { return result_of(*task) != nullptr; });
  return open;
}

void Executor::note(const Task& task, Result result) {
  if (result.status == Status::Failed) log_error(result.message);
  if (result.status == Status::Written) log_info("wrote " + task.name + headline(result.metrics));
  for (const std::string& warning : result.warnings)
    result.status == Status::Written ? log_record_warning(warning, task.region()) : log_debug(warning);
  if (result.status == Status::UpToDate) log_debug(task.name + " is up to date");
  const std::lock_guard lock(mutex_);
  results_[task.name] = {identity_of(task), std::move(result)};
}

std::function<Result()> Executor::compute(const Task& task, const OverwritePolicy& policy) const {
  if (task.inspect)
    return [result = Result{task.name, task.time, Status::Checked, task.inspect(), {}}] { return result; };
  if (auto stored = options_.force ? std::nullopt : stored_->finished(task))
    return [result = *stored] { return result; };
  // The inputs are hashed first, so that one which changes meanwhile shows as changed in the next run.
  Receipt receipt = stored_->receipt_for(task);
  const auto draft = std::make_shared<Draft>(stored_->folder(), task.name, task.recipe.maker, policy);
  receipt.metrics = task.write(*draft);
  return [&task, draft, receipt = std::move(receipt), displaces = stored_->displaces(task, draft->old())] {
    draft->commit(receipt, displaces ? OldResult::Withdraw : OldResult::Replace);
    return Result{task.name, task.time, Status::Written, receipt.metrics, {}, draft->warnings(), displaces};
  };
}

void Executor::attempt(const Task& task, const std::function<void()>& step) {
  try {
    step();
  } catch (const FileError& error) {
    const std::lock_guard lock(mutex_);
    unusable_.push_back(error);
  } catch (const OutputError&) {
    throw;
  } catch (const Stopped&) {
    throw;
  } catch (const Error& error) {
    note(task, failure(task, error.what()));
  } catch (const std::bad_alloc&) {
    note(task, failure(task, "it ran out of memory; lower -j, or raise the limit"));
  } catch (const std::exception& error) {
    note(task, failure(task, fmt::format("internal error: {}; please report it", error.what())));
    const std::lock_guard lock(mutex_);
    internal_error_ = true;
  }
}

void Executor::replace(Round& round, const Task& task) {
  std::optional<Task> other = task.instead ? task.instead() : std::nullopt;
  const std::lock_guard lock(mutex_);
  plan_changed_ = true;
  if (other && options_.in_range(other->time))
    round.queue.emplace_front(&round.replacements.emplace_back(std::move(*other)), false);
}

std::future<void> Executor::carry_out(Round& round, const Task& task, Lock held, std::future<void> earlier) {
  std::function<Result()> commit;
  attempt(task, [&] {
    try {
      commit = compute(task, round.policy);
    } catch (const PlanChanged&) {
      replace(round, task);
    }
  });
  if (earlier.valid()) earlier.get();
  auto finish = [this, &round, &task, commit = std::move(commit), held = std::move(held)]() mutable {
    const Lock lock = std::move(held);
    const auto last_step = std::exchange(commit, nullptr);
    if (last_step) attempt(task, [&] { note(task, last_step()); });
    round.progress.advance();
  };
  // A commit mostly waits for the disk, so the next record is computed meanwhile, if a thread can be had.
  auto committing = std::async(
      task.inspect ? std::launch::deferred : std::launch::async | std::launch::deferred, std::move(finish));
  if (committing.wait_for(std::chrono::seconds(0)) == std::future_status::deferred) committing.get();
  return committing;
}

void Executor::work(Round& round, int threads) {
  try {
    const ThreadPool pool(threads);
    std::future<void> committing;
    for (;;) {
      throw_if_stopped();
      std::unique_lock lock(mutex_);
      if (round.queue.empty() || round.fatal) break;
      const auto [task, put_off] = round.queue.front();
      round.queue.pop_front();
      lock.unlock();
      // A record that another run is making waits until last. A thread that waits holds no other lock but
      // that of a commit, which waits for none. So none can deadlock.
      Lock held = task->inspect ? nullptr
                  : put_off     ? stored_->folder().lock(task->name)
                                : stored_->folder().try_lock(task->name);
      if (held || task->inspect) {
        committing = carry_out(round, *task, std::move(held), std::move(committing));
      } else {
        lock.lock();
        round.queue.emplace_back(task, true);
      }
    }
    if (committing.valid()) committing.get();
  } catch (...) {
    const std::lock_guard lock(mutex_);
    if (!round.fatal) round.fatal = std::current_exception();
  }
}

void Executor::run(const Plan& plan, const std::vector<const Task*>& tasks, const OverwritePolicy& policy) {
  const double memory = available_memory();
  double largest = 0;
  std::deque<std::pair<const Task*, bool>> queue;
  for (const Task* task : tasks) {
    if (task->memory > memory) {
      note(*task, failure(*task, fmt::format("it needs about {} of memory, and this process may use {}; "
                                             "raise the limit, or use a smaller grid",
                                             readable_size(task->memory), readable_size(memory))));
    } else {
      largest = std::max(largest, task->memory);
      queue.emplace_back(task, false);
    }
  }
  if (queue.empty()) return;

  const auto at_most = [](int wanted, double room) {
    return static_cast<int>(std::clamp<double>(room, 1, wanted));
  };
  const int wanted = std::min(options_.threads, static_cast<int>(queue.size()));
  const int workers = at_most(wanted, memory / (largest + kThreadMemory));
  const int threads = at_most(options_.threads / workers, (memory / workers - largest) / kThreadMemory);
  if (workers < wanted)
    log_info(fmt::format("working on {} records at a time, not {}, to stay within {} of memory", workers,
                         wanted, readable_size(memory)));
  log_debug(fmt::format("{} tasks, {} at a time, with {} threads each", queue.size(), workers, threads));
  for (const auto& size_cache : plan.caches) size_cache(workers);

  const int total = static_cast<int>(queue.size());
  Round round{policy, std::move(queue), Progress(total)};
  {
    std::vector<std::future<void>> others;  // Each waits for its thread when it is destroyed.
    others.reserve(workers);
    try {
      for (int k = 1; k < workers; ++k)
        others.push_back(std::async(std::launch::async, [&] { work(round, threads); }));
    } catch (const std::system_error& error) {
      log_warning(fmt::format("only {} threads could be started: {}", others.size() + 1, error.what()));
    }
    work(round, threads);
  }
  if (round.fatal) std::rethrow_exception(round.fatal);
}

}  // namespace poynting
