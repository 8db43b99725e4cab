#pragma once

#include <set>

#include "fits/time.hpp"

namespace poynting {

/// The spacing of neighbouring records, and how far a pair may be off it.
struct Cadence {
  /// The user's, matched within 1%. Without one, the commonest spacing of these times, the smaller in a tie.
  /// Spacings within 10% of each other then count as one, since telescopes and simulations jitter.
  Cadence(std::optional<double> given, const std::set<Time>& times);

  bool fits(double spacing) const { return std::abs(spacing - seconds) <= slack; }

  double seconds = 0;  ///< 0 where a single record leaves it open.
  double slack = 0;
};

}  // namespace poynting
