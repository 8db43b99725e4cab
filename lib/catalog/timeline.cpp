#include "catalog/timeline.hpp"

namespace poynting {

std::string label_of(const Series& series, const Record& record) {
  return series.label() + " at " + jsoc_time(record.time);
}

Timeline::Timeline(const Series& series, std::vector<const Record*> usable, std::optional<double> cadence)
    : records_(std::move(usable)), cadence_(cadence, series.times()) {}

std::optional<int> Timeline::nearest(Time time, int other_than) const {
  const auto earlier = [](const Record* record, Time t) { return record->time < t; };
  const int above =
      static_cast<int>(std::lower_bound(records_.begin(), records_.end(), time, earlier) - records_.begin());
  std::optional<int> best;
  double least = cadence_.slack;
  for (const int k : {above, above - 1}) {
    if (k < 0 || k >= size() || k == other_than || std::abs(records_[k]->time - time) > least) continue;
    least = std::abs(records_[k]->time - time);
    best = k;
  }
  return best;
}

bool Timeline::contains(Time time) const {
  const auto found = std::partition_point(records_.begin(), records_.end(),
                                          [&](const Record* record) { return record->time < time; });
  return found != records_.end() && (*found)->time == time;
}

}  // namespace poynting
