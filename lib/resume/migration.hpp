#pragma once

#include "resume/inventory.hpp"

namespace poynting {

/// What is known of the receipts of format 1. Each is rewritten on its own when a run first needs it, so a
/// migration can be killed at any point.
class Migration {
 public:
  Migration(const PlanInput& input, const std::vector<Task>& tasks, const OutputFolder& folder);

  /// Gives the receipt the inputs of today's format, if it was made from those that the task wants.
  bool upgrade(Receipt& receipt, const Task& task, const Recipe& wanted) const;
  /// Whether it was made with this run's settings, as far as it and its files tell.
  bool is_ours(const Receipt& receipt) const;
  InputChange change_of(const std::string& name, const Receipt& receipt) const;

 private:
  const PlanInput& input_;
  const OutputFolder& folder_;
  std::set<std::uint64_t> settings_;
  std::multimap<const Record*, const Source*> sources_;
};

}  // namespace poynting
