#pragma once

#include <string>
#include <vector>

#include "flct/flct.hpp"

namespace poynting {

/// In any real region, the correlation has no peak at up to this share of the pixels. They do not change a
/// rate.
inline constexpr double kUsualLongShifts = 0.005;

/// The tracked pixels whose shifts mean nothing. Each map is empty if it has none.
struct TrackingFlaws {
  /// Within two sigma of a pixel without data. That counts as 0 and does not move, so it pulls the shift to
  /// 0.
  Bitmap beside_missing;
  /// Longer than the side of the box that was correlated. The peak of the correlation was flat there.
  Bitmap too_long;
  std::int64_t tracked = 0;  ///< All pixels that have a shift. Counted only if some are too long.

  /// Each completes "FLCT's shifts ...", and names a cure. Long shifts are not named if they are at most this
  /// share of all.
  std::vector<std::string> warnings(double harmless_share = 0) const;
};

/// `x` and `y` are what was found, and `pixel` is their value for a shift of one pixel along each.
TrackingFlaws find_flaws(const Image& first, const Image& second, const Image& x, const Image& y, Vec3 pixel,
                         const FlctOptions& options);
/// The same for the result of track_velocity().
TrackingFlaws find_flaws(const Patch& patch, const Image& first, const Image& second,
                         const CornerPair& velocity, double seconds, const FlctOptions& options);

}  // namespace poynting
