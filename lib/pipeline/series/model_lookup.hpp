#pragma once

#include "pipeline/series/timeline.hpp"

namespace poynting {

/// Finds the model record that goes with an input record: the only one there is, or else the one at the same
/// time.
template <class Model>
class ModelLookup {
 public:
  void add(const Series& series, const Record& record, Model model) {
    models_.emplace(record.time, std::pair(series.number, std::move(model)));
  }

  /// Adds a note to the plan if there is none.
  std::optional<Model> find(const Series& series, const Record& record, Plan& plan) const {
    if (models_.size() == 1) return models_.begin()->second.second;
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
  std::multimap<Time, std::pair<int, Model>> models_;
};

}  // namespace poynting
