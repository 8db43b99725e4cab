#pragma once

#include "grid/frame.hpp"
#include "grid/sphere.hpp"

namespace poynting {

/// The spacing of the Plate Carree grid, in degrees.
inline constexpr double kCgemStep = 0.03;

/// A position in an image, in pixels from the centre of the first. NaN stands for none.
struct Point {
  double x = 0;
  double y = 0;
};

/// How an instrument's pixels and the corners of the output grid lie on each other.
struct Mapping {
  Array<Vec3> pixel_direction;   ///< For each pixel. NaN off the disc.
  Array<Vec3> corner_direction;  ///< For each corner.
  Array<Point> corner_pixel;  ///< For each corner. It may lie outside the image, and is NaN behind the limb.
};

/// The directions of a frame's corners, whose central meridian is that of the axes.
Array<Vec3> corner_directions(const Frame& frame);

/// The grid of kCgemStep with this many corners, and its centre at this place in degrees.
Frame cgem_frame(Shape corners, double lon, double lat, double radius);

}  // namespace poynting
