#pragma once

#include "grid/array.hpp"

namespace poynting {

/// The standard deviations of a Gaussian, in pixels.
struct Widths {
  double across;  ///< Along a row.
  double up;
};

/// Takes all beyond the image's edges as 0.
Image smoothed(const Image& image, Widths widths);

}  // namespace poynting
