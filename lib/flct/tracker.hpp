#pragma once

#include <span>
#include <vector>

#include "flct/flct.hpp"
#include "simd/jobs.hpp"

namespace poynting {

struct Shift {
  double x = 0;
  double y = 0;
};

/// The side of the box that is correlated around each pixel.
int box_side(Shape image, double sigma);

/// The shifts of two finite images at some pixels, without threshold or skip. Sigma must not be 0.
std::vector<Shift> track_pixels(const Image& first, const Image& second, std::span<const simd::Pixel> pixels,
                                const FlctOptions& options);

/// The one shift between two whole images, from which nothing but their means is taken.
Shift track_whole(Image first, Image second, const FlctOptions& options);

}  // namespace poynting
