#pragma once

#include "resume/stored_results.hpp"

namespace poynting {

/// A result that leaves the user's sight.
struct Withdrawal {
  std::string name;
  std::string reason;
};

/// Moves away the pages and figures of earlier runs that sum up other numbers than these closing tasks do.
/// Each such task has a hash of those numbers as its Recipe::extras.
std::vector<Withdrawal> withdraw_old_summaries(const OutputFolder& folder, const std::string& maker,
                                               const std::vector<Task>& closing,
                                               const OverwritePolicy& policy);

/// Finds the stored results that one clean run would not give. A result whose input was only deleted is kept.
class StaleResults {
 public:
  /// The plan is not yet cut to --from and --to.
  StaleResults(const std::vector<Task>& tasks, const Settings& settings, const BatchOptions& options);

  /// Moves them away, unless this is a dry run. `failed` are the tasks of the trimmed plan that failed.
  std::vector<Withdrawal> run(const StoredResults& stored_results, const std::vector<Task>& tasks,
                              const std::string& maker, const std::vector<const Task*>& failed,
                              const OverwritePolicy& policy) const;

 private:
  class WithdrawalRule;

  const Settings& settings_;
  const BatchOptions& options_;
  /// The planned pairs of each region: the end of each, by its start.
  std::map<std::string, std::map<Time, Time>> pairs_;
  std::map<std::string, std::uint64_t> series_;  ///< The key of each region's input.
};

}  // namespace poynting
