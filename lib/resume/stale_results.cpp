#include "resume/stale_results.hpp"

#include <mutex>
#include <unordered_map>

#include "base/text.hpp"
#include "catalog/cadence.hpp"
#include "instruments/jsoc_names.hpp"
#include "store/withdrawn.hpp"

namespace poynting {
namespace {

using Reason = std::optional<std::string>;

/// A record's name without its time.
std::string region_of(const std::string& name) { return name.substr(0, name.rfind('.')); }

bool has_pair_within(const std::map<Time, Time>& pairs, Time start, Time end) {
  const auto first = pairs.lower_bound(start);
  return first != pairs.end() && first->second <= end;
}

}  // namespace

class StaleResults::WithdrawalRule {
 public:
  WithdrawalRule(const StaleResults& stale_results, const StoredResults& stored_results,
                 const std::vector<std::string>& stored, const std::vector<Task>& tasks,
                 const std::vector<const Task*>& failed)
      : stale_results_(stale_results),
        stored_(stored_results),
        names_(stored),
        failed_(failed.begin(), failed.end()) {
    for (const Task& task : tasks) {
      if (task.pair && stale_results.settings_.clean.outliers == Treatment::Reject)
        tasks_[{region_of(task.name), task.pair->first}] = &task;
    }
  }

  Reason on_failed(Receipt& receipt, const Task& task) const {
    if (!stored_.is_ours(receipt)) return reason_to_withdraw(Event::MadeWithOtherSettings);
    return reason_to_withdraw(stored_.stands(receipt, task) ? Event::Unchanged : Event::OutOfDateAndFailed);
  }

  Reason on_unplanned(const std::string& name, const Receipt& receipt) const {
    const auto time = receipt.time ? receipt.time : time_in_name(lower_case(name));
    const bool has_input = !receipt.recipe.inputs.empty() || !receipt.recipe.given.empty();
    if (!has_input || !time) return {};
    UnwantedResult facts{stale_results_.options_.in_range(*time)};
    facts.same_settings = facts.in_time_range && stored_.is_ours(receipt);
    if (facts.same_settings) {
      facts.others_made_it = !receipt.requests.empty() && receipt.requests[0] != stored_.request();
      facts.input = stored_.change_of(name, receipt);
      if (receipt.pair) facts.pair = facts_of_pair(name, receipt);
      facts.pair.undecided = receipt.pair && receipt.metrics.contains("bridged") &&
                             facts.input == InputChange::None && is_undecided(region_of(name), *receipt.pair);
    }
    return reason_to_withdraw(event_of(facts));
  }

 private:
  static Reason reason_to_withdraw(Event event) {
    const Rule& rule = rule_for(event);
    return rule.action == Action::Withdraw ? Reason(rule.reason) : std::nullopt;
  }

  StoredPair facts_of_pair(const std::string& name, const Receipt& receipt) const {
    const auto [start, end] = *receipt.pair;
    const std::string region = region_of(name);
    const auto pairs = stale_results_.pairs_.find(region);
    if (receipt.recipe.inputs.empty() && pairs == stale_results_.pairs_.end()) return {};
    const Spacing& spacing =
        spacing_of(region, receipt.recipe.inputs.empty() ? stale_results_.series_.at(region)
                                                         : receipt.recipe.inputs.begin()->series);
    const bool filled = pairs != stale_results_.pairs_.end() && has_pair_within(pairs->second, start, end);
    if (!filled && !(spacing.present.contains(start) && spacing.present.contains(end))) return {};
    const Cadence& whole = with_deleted(region, spacing);
    return StoredPair{filled, whole.fits(end - start), whole.fits(spacing.today.seconds),
                      receipt.metrics.contains("bridged")};
  }

  bool is_undecided(const std::string& region, std::pair<Time, Time> pair) const {
    const auto planned = stale_results_.pairs_.find(region);
    if (stale_results_.settings_.clean.outliers != Treatment::Reject ||
        planned == stale_results_.pairs_.end())
      return false;
    return std::any_of(
        planned->second.begin(), planned->second.lower_bound(pair.second), [&](const auto& other) {
          if (other.second <= pair.first) return false;
          const auto task = tasks_.find({region, other.first});
          if (task == tasks_.end()) return true;
          auto receipt = read_receipt(stored_.folder(), task->second->name);
          return !failed_.contains(task->second) && !(receipt && stored_.stands(*receipt, *task->second));
        });
  }

  struct Spacing {
    std::set<Time> present;
    Cadence today;
  };

  const Spacing& spacing_of(const std::string& region, std::uint64_t series) const {
    const std::lock_guard lock(mutex_);
    if (!spacings_.contains(region)) {
      const std::set<Time> times = stored_.inventory().times_of(series);
      spacings_.emplace(region, Spacing{times, {stale_results_.settings_.cadence, times}});
    }
    return spacings_.at(region);
  }

  /// The cadence that the series would have if nothing had been deleted.
  const Cadence& with_deleted(const std::string& region, const Spacing& spacing) const {
    const std::lock_guard lock(mutex_);
    if (!cadences_.contains(region)) {
      std::set<Time> times = spacing.present;
      for (const std::string& name : names_) {
        const auto receipt = region_of(name) == region ? read_receipt(stored_.folder(), name) : std::nullopt;
        if (receipt && receipt->pair) times.insert({receipt->pair->first, receipt->pair->second});
      }
      cadences_.emplace(region, Cadence(stale_results_.settings_.cadence, times));
    }
    return cadences_.at(region);
  }

  const StaleResults& stale_results_;
  const StoredResults& stored_;
  const std::vector<std::string>& names_;
  std::set<const Task*> failed_;
  std::map<std::pair<std::string, Time>, const Task*>
      tasks_;  ///< By region and first record, if outliers are rejected.
  mutable std::mutex mutex_;
  mutable std::map<std::string, Spacing> spacings_;
  mutable std::map<std::string, Cadence> cadences_;
};

std::vector<Withdrawal> withdraw_old_summaries(const OutputFolder& folder, const std::string& maker,
                                               const std::vector<Task>& closing,
                                               const OverwritePolicy& policy) {
  std::vector<Withdrawal> withdrawals;
  for (const std::string& name : committed_records(folder)) {
    if (!name.starts_with(maker) || time_in_name(lower_case(name)) ||
        std::any_of(closing.begin(), closing.end(), [&](const Task& task) { return task.name == name; }))
      continue;
    const Lock held = folder.lock(name);
    const auto receipt = read_receipt(folder, name);
    if (!receipt || receipt->recipe.maker != maker ||
        (!closing.empty() && receipt->recipe.extras == closing[0].recipe.extras))
      continue;
    withdraw(folder, name, *receipt, policy);
    withdrawals.push_back({name, std::string(rule_for(Event::TablesChanged).reason)});
  }
  return withdrawals;
}

StaleResults::StaleResults(const std::vector<Task>& tasks, const Settings& settings,
                           const BatchOptions& options)
    : settings_(settings), options_(options) {
  for (const Task& task : tasks) {
    if (!task.pair) continue;
    const auto [pairs, is_new] = pairs_.try_emplace(region_of(task.name));
    pairs->second.insert(*task.pair);
    if (is_new) series_[pairs->first] = series_key(*task.sources.at(0).series, Role::Input);
  }
}

std::vector<Withdrawal> StaleResults::run(const StoredResults& stored_results, const std::vector<Task>& tasks,
                                          const std::string& maker, const std::vector<const Task*>& failed,
                                          const OverwritePolicy& policy) const {
  const OutputFolder& folder = stored_results.folder();
  const std::vector<std::string> stored = committed_records(folder);
  std::unordered_map<std::string_view, const Task*> planned;  // Null unless it failed.
  for (const Task& task : tasks) planned[task.name] = nullptr;
  for (const Task* task : failed) planned[task->name] = task;

  const WithdrawalRule rule(*this, stored_results, stored, tasks, failed);
  const auto verdict = [&](const std::string& name, std::optional<Receipt>& receipt) -> Reason {
    const auto task = planned.find(name);
    if (task != planned.end() && task->second == nullptr) return {};
    receipt = read_receipt(folder, name);
    if (!receipt || receipt->recipe.maker != maker) return {};
    try {
      return task != planned.end() ? rule.on_failed(*receipt, *task->second)
                                   : rule.on_unplanned(name, *receipt);
    } catch (const FileError&) {
      return {};  // A file went away while it was being ruled. The next run will know.
    }
  };
  std::vector<Reason> reasons(stored.size());
  parallel_for(static_cast<int>(stored.size()), [&](int k) {
    std::optional<Receipt> receipt;
    reasons[k] = verdict(stored[k], receipt);
  });

  std::vector<Withdrawal> withdrawals;
  for (std::size_t k = 0; k < stored.size(); ++k) {
    if (!reasons[k]) continue;
    if (!options_.dry_run) {
      // Another run may have dealt with it in the meantime.
      const Lock held = folder.lock(stored[k]);
      std::optional<Receipt> receipt;
      if (!verdict(stored[k], receipt) || !receipt) continue;
      withdraw(folder, stored[k], *receipt, policy);
    }
    withdrawals.push_back({stored[k], *reasons[k]});
  }
  return withdrawals;
}

}  // namespace poynting
