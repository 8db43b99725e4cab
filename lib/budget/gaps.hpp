#pragma once

#include <vector>

namespace poynting {

/// In seconds, from any origin.
struct TimeSpan {
  double start = 0;
  double end = 0;
};

/// How one interval of a series follows those before it.
struct Continuity {
  /// The seconds without data before it. Negative if it overlaps an earlier interval. It is then left out of
  /// sums.
  double gap = 0;
  bool bridged = false;  ///< Whether it is much longer than most.
};

/// The spans are in order of time. A step below 1% of the usual length is no gap.
std::vector<Continuity> continuity_of(const std::vector<TimeSpan>& spans);

}  // namespace poynting
