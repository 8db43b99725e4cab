#pragma once

#include "resume/migration.hpp"

namespace poynting {

/// Judges the results that a folder holds against today's input and plan. Safe to share among threads.
class StoredResults {
 public:
  /// `request` is a hash of all that the user asked of the stage. All but that outlive the stored_results.
  StoredResults(const PlanInput& input, const std::vector<Task>& tasks, const OutputFolder& folder,
                const BatchOptions& options, std::uint64_t request, const std::set<std::string>& withdrawn)
      : folder_(folder),
        options_(options),
        request_(request),
        inventory_(input, withdrawn),
        migration_(input, tasks, folder) {}

  const OutputFolder& folder() const { return folder_; }
  const Inventory& inventory() const { return inventory_; }
  std::uint64_t request() const { return request_; }

  /// What an earlier run, or another shard, has left for this task. These three throw a FileError if an input
  /// is damaged.
  std::optional<Result> finished(const Task& task) const;
  /// Without its files and its figures.
  Receipt receipt_for(const Task& task) const;
  /// Whether the stored result will do for the task. A receipt of format 1 that does is upgraded.
  bool stands(Receipt& receipt, const Task& task) const;

  /// Whether a run with the same settings wanted it. Other results were made on purpose, and are kept.
  bool is_ours(const Receipt& receipt) const;
  /// Whether the task would overwrite such a result, or one that holds more.
  bool displaces(const Task& task, const std::optional<Receipt>& old) const;
  InputChange change_of(const std::string& name, const Receipt& receipt) const;

 private:
  const OutputFolder& folder_;
  const BatchOptions& options_;
  std::uint64_t request_;
  Inventory inventory_;
  Migration migration_;
};

}  // namespace poynting
