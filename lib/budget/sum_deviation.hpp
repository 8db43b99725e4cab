#pragma once

#include <deque>

#include "inversion/uncertainty.hpp"

namespace poynting {

/// The standard deviation of a running sum of rates. Each part of their errors is summed in its own way.
class SumDeviation {
 public:
  /// `averaged` is the number of pairs over which a running mean has spread each record, or 1.
  void add(Deviation rate, double seconds, int averaged);
  /// The next pair shares no record with those so far.
  void add_gap() { recent_.clear(); }
  double value() const;

 private:
  /// Of one pair, times its seconds.
  struct Noise {
    double shared;
    double fresh;
  };

  double lasting_ = 0;
  double noise_variance_ = 0;
  std::deque<Noise> recent_;  ///< The newest first.
};

}  // namespace poynting
