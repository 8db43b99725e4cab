#pragma once

#include "grid/snapshot.hpp"

namespace poynting {

struct Voted {
  CornerVector b;
  int flips = 0;
};

/// Turns the transverse field of one record by 180 degrees where it opposes the sum of the others. They are
/// on one grid, in order of time. Without a line of sight, the transverse field is the horizontal one.
///
/// A wrong azimuth comes and goes by a jump, while a field that really turns round does so smoothly or
/// through zero. So a pixel is turned only if such a jump separates it from the majority.
Voted vote_on_azimuths(const std::vector<Snapshot>& records, std::size_t middle);

}  // namespace poynting
