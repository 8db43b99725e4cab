#pragma once

#include <deque>

#include "batch/plan.hpp"
#include "catalog/bias_table.hpp"
#include "steps/filter.hpp"

namespace poynting {

/// A record of a series.
using RecordKey = std::pair<const Series*, const Record*>;
/// In seconds. The records of other series are infinitely far.
double time_between(const RecordKey& a, const RecordKey& b);

/// Keeps the records of a window that slides through a series.
struct WindowCache : Cache<RecordKey, InputRecord> {
  explicit WindowCache(int records = 1) : Cache(1, time_between), window(records) {}
  int window;  ///< How many one task needs at a time.
};

/// The records that tasks in flight share. One set serves all series, so memory does not grow with their
/// number.
struct RecordCaches {
  /// Sizes itself to the plan's workers.
  static std::shared_ptr<RecordCaches> for_plan(Plan& plan, const PlanInput& input);

  MappingCache mappings{2};
  std::deque<WindowCache> filter_inputs{filters().size()};
  /// A pair is tracked between the record before it and the record after it.
  WindowCache input{4};
  WindowCache radial{4};
  WindowCache padded{2};
  Cache<RecordKey, Verdict> verdicts{1, time_between};
  std::optional<BiasTable> biases;
  Index* index = nullptr;
};

}  // namespace poynting
