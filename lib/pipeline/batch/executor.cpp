#include "pipeline/batch/executor.hpp"

#include <atomic>
#include <deque>
#include <thread>

#include "base/error.hpp"
#include "base/hash.hpp"
#include "base/text.hpp"
#include "pipeline/batch/log.hpp"
#include "pipeline/batch/progress.hpp"
#include "pipeline/batch/resources.hpp"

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

/// Metrics named in capitals are header keywords, and worth a place in the log.
std::string headline(const Metrics& metrics) {
  std::string text;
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
};

const Result* Executor::result_of(const Task& task) const {
  const auto found = results_.find(task.name);
  return found != results_.end() && found->second.first == identity_of(task) ? &found->second.second
                                                                             : nullptr;
}

std::vector<const Task*> Executor::pending(const std::vector<const Task*>& tasks) {
  std::vector<const Task*> open = tasks;
  std::erase_if(open, [&](const Task* task) { return result_of(*task) != nullptr; });
  if (options_.force || ledger_ == nullptr) return open;
  const ThreadPool pool(std::min(options_.threads, available_cpus()));
  parallel_for(static_cast<int>(open.size()), [&](int k) {
    try {
      if (auto stored = ledger_->finished(*open[k])) note(*open[k], std::move(*stored));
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
    (result.status == Status::Written ? log_warning : log_debug)(warning);
  if (result.status == Status::UpToDate) log_debug(task.name + " is up to date");
  const std::lock_guard lock(mutex_);
  results_[task.name] = {identity_of(task), std::move(result)};
}

Result Executor::perform(const Task& task, const OverwritePolicy& policy) const {
  if (task.inspect) return {task.name, task.time, Status::Checked, task.inspect(), {}};
  if (auto stored = options_.force ? std::nullopt : ledger_->finished(task)) return *stored;
  // The inputs are hashed first, so that one which changes meanwhile shows as changed in the next run.
  Receipt receipt = ledger_->receipt_for(task);
  Draft draft(ledger_->folder(), task.name, task.recipe.maker, policy);
  receipt.metrics = task.write(draft);
  const bool displaces = ledger_->displaces(task, draft.old());
  draft.commit(receipt, displaces ? OldResult::Withdraw : OldResult::Replace);
  return {task.name, task.time, Status::Written, receipt.metrics, {}, draft.warnings(), displaces};
}

void Executor::attempt(Round& round, const Task& task) {
  try {
    note(task, perform(task, round.policy));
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
  round.progress.advance();
}

void Executor::work(Round& round, int threads) {
  try {
    const ThreadPool pool(threads);
    for (;;) {
      throw_if_stopped();
      std::unique_lock lock(mutex_);
      if (round.queue.empty() || round.fatal) return;
      const auto [task, put_off] = round.queue.front();
      round.queue.pop_front();
      lock.unlock();
      // A record that another run is making waits until last. A thread holds one record's lock at most, so
      // none can deadlock.
      const Lock held = task->inspect ? nullptr
                        : put_off     ? ledger_->folder().lock(task->name)
                                      : ledger_->folder().try_lock(task->name);
      if (held || task->inspect) {
        attempt(round, *task);
      } else {
        lock.lock();
        round.queue.emplace_back(task, true);
      }
    }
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
    std::vector<std::jthread> others;
    try {
      for (int k = 1; k < workers; ++k) others.emplace_back([&] { work(round, threads); });
    } catch (const std::system_error& error) {
      log_warning(fmt::format("only {} threads could be started: {}", others.size() + 1, error.what()));
    }
    work(round, threads);
  }
  if (round.fatal) std::rethrow_exception(round.fatal);
}

}  // namespace poynting
