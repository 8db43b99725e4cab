#pragma once

#include <vector>

#include "prep/observation.hpp"

/// The zero point of the Doppler velocity (Welsch et al. 2013). Velocities are in m/s, redshift positive.
namespace poynting {

/// The measured velocity, less the observer's motion, the Sun's rotation and the bias.
Image corrected_doppler(const Observation& observation, double bias);

struct InversionLines {
  Bitmap line_of_sight;
  Bitmap near_radial;
  /// Where the bias is measured: on both of the above, within 60 degrees of disc centre, and confident.
  Bitmap chosen;
  std::vector<double> samples;  ///< The velocities there, row by row, corrected for all but the bias.
};

/// A pixel's result depends on those up to this far away.
inline constexpr int kInversionLineReach = 3;

InversionLines find_inversion_lines(const Observation& observation);

/// Only pixels near strong field can be chosen, and most of a disc has none. The others matter only for the
/// map `line_of_sight`.
enum class LineSearch { NearStrongField, Everywhere };

/// The same on a CCD image. `confidence` may be empty. Only the rows from `first` to before `end` are chosen
/// from.
InversionLines find_inversion_lines(const Camera& camera, const Viewpoint& viewpoint, const CcdField& field,
                                    const Image& doppler, const Image& confidence, int first, int end,
                                    LineSearch search);

struct DopplerBias {
  double velocity = 0;  ///< The median of the samples, or 0 without any.
  int pixels = 0;
};

DopplerBias estimate_bias(std::vector<double> samples);

}  // namespace poynting
