#pragma once

#include "flct/flaws.hpp"
#include "steps/input_series.hpp"

namespace poynting {

inline const Declaration kTracking{
    {"flct", 1}, "TRACKING", "poynting flct",
    {"flct."},   0,          "velocities are tracked, as PDFI's F term does for records that have none"};

/// FLCT velocities for the records of a series.
class Tracking {
 public:
  Tracking(const InputSeries& source, const Settings& settings, TrackingEnds ends)
      : source_(source), settings_(settings), ends_(ends) {}

  bool can_track(int k) const { return neighbours(k).has_value(); }
  /// The first record that tracking record k needs.
  int earliest(int k) const { return neighbours(k).value_or(std::pair(k, k)).first; }
  /// Adds the neighbours that record k is tracked between.
  void depend(Task& task, int k) const;
  /// The record with its velocity. Only the interior of a padded one is tracked.
  InputRecord tracked(int k) const;
  /// The velocity on the unpadded grid. `br_of` may give another Br for a record, by its number. Without
  /// that, `flaws` may be asked for.
  CornerPair velocity(int k, const std::function<Field<Corner>(int)>& br_of = {},
                      TrackingFlaws* flaws = nullptr) const;

 private:
  std::optional<std::pair<int, int>> neighbours(int k) const;

  const InputSeries& source_;
  const Settings& settings_;
  TrackingEnds ends_;
};

}  // namespace poynting
