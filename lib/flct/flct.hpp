#pragma once

#include "grid/patch.hpp"
#include "grid/vectors.hpp"

/// Fourier local correlation tracking (Fisher and Welsch 2008). Pixels that are not finite count as 0.
namespace poynting {

enum class ThresholdKind { Absolute, FractionOfPeak };

struct FlctOptions {
  /// The width of the Gaussian window in pixels, at least 1. With 0 the whole image has one shift.
  double sigma = 5;
  /// Pixels where the mean of the two images is weaker than this do not move.
  double threshold = 200;
  ThresholdKind threshold_kind = ThresholdKind::Absolute;
  /// The width of the low-pass filter, as a fraction of the Nyquist wavenumber. 0 means no filter.
  double low_pass = 0;
  bool correct_bias = false;
  /// Tracks every k-th pixel each way, and interpolates between them.
  int skip = 1;
};

/// How far the pattern moves from the first image to the second, toward higher columns (x) and rows (y).
struct Shifts {
  Image x;
  Image y;
};

/// Whether any pixel reaches the threshold.
bool has_pixels_to_track(const Image& first, const Image& second, const FlctOptions& options);

/// On a flat grid, in pixels.
Shifts track(const Image& first, const Image& second, const FlctOptions& options);

/// In km/s. A spherical patch is tracked in the Mercator projection, which keeps shapes.
CornerPair track_velocity(const Patch& patch, const Field<Corner>& first, const Field<Corner>& second,
                          double seconds, const FlctOptions& options);

}  // namespace poynting
