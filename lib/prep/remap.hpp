#pragma once

#include "grid/snapshot.hpp"
#include "prep/observation.hpp"

#include <functional>

namespace poynting {

struct Remapped {
  /// Zero, the line of sight included, wherever there are no data.
  Snapshot snapshot;
  int blank = 0;   ///< Corners whose nearest pixel has no value.
  int hidden = 0;  ///< Corners behind the limb.
  /// Gives the snapshot's line of sight again, from far less memory. Empty if it has none.
  std::function<CornerVector()> find_sight = {};
};

/// Takes B and the Doppler velocity, which may be empty, from an observation's pixels to its frame by a cubic
/// spline. Throws a DataError if no corner gets data.
Remapped remap(const Observation& observation, const PixelVector& b, const Image& doppler);

}  // namespace poynting
