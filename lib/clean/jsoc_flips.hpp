#pragma once

#include "prep/observation.hpp"

namespace poynting {

/// Five successive records of one region.
using FlipWindow = std::array<const Observation*, 5>;

struct Unflipped {
  PixelVector b;
  int flips = 0;
};

/// The middle record's field, with its transverse part turned by 180 degrees wherever it differs from the
/// record before by more than 120 degrees, and turning brings it closer to the other four (Welsch et al.
/// 2013).
Unflipped undo_azimuth_flips(const FlipWindow& window);

}  // namespace poynting
