#pragma once

#include "batch/usable.hpp"

namespace poynting {

/// Whether the user offered one record alone. One that merely is the only usable one does not count.
bool holds_one_record(const Catalog& catalog, const Series& series, const Record& record);

/// Finds the model record that goes with an input record: the only one there is, or else the one at the same
/// time.
template <class Model>
class ModelLookup {
 public:
  explicit ModelLookup(const Catalog& catalog) : catalog_(catalog) {}

  void add(const Series& series, const Record& record, Model model) {
    lone_ = models_.empty() && holds_one_record(catalog_, series, record) ? label_of(series, record) : "";
    models_.emplace(record.time, std::pair(series.number, std::move(model)));
  }

  /// Adds a note to the plan if there is none, or if one serves many.
  std::optional<Model> find(const Series& series, const Record& record, Plan& plan) {
    if (!lone_.empty() && ++uses_ == 2) {
      plan.notes.push_back({Severity::Warning, "the model has only " + lone_ +
                                                   ", which serves for every time; if you meant one for each "
                                                   "time, add the others"});
    }
    if (!lone_.empty()) return models_.begin()->second.second;
    auto [first, end] = models_.equal_range(record.time);
    const bool unique = std::distance(first, end) == 1;
    for (; first != end; ++first) {
      if (unique || first->second.first == series.number) return first->second.second;
    }
    plan.notes.push_back(
        {Severity::Failed,
         label_of(series, record) + " has no usable model; give --model one record, or one at each time",
         record.time});
    return {};
  }

 private:
  const Catalog& catalog_;
  std::multimap<Time, std::pair<int, Model>> models_;
  std::string lone_;  ///< The label of the only record, if there is just one.
  int uses_ = 0;
};

}  // namespace poynting
