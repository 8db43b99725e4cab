#pragma once

#include <array>

#include "prep/mapping.hpp"
#include "prep/viewpoint.hpp"

namespace poynting {

/// The HPLN-TAN coordinates of a CCD image. Angles are in radians.
struct CcdPointing {
  Point reference_pixel;
  Point reference_angle;
  /// The angle on the sky, west then north, of one step along the columns and of one along the rows.
  Point column_step;
  Point row_step;
  /// The directions on the sky of the x and y axes that the azimuth refers to: the CCD's own, even where a
  /// tool has turned the pixels.
  Point azimuth_x = column_step;
  Point azimuth_y = row_step;
};

/// The perspective projection between a CCD's pixels and the Sun's surface.
class Camera {
 public:
  Camera(const CcdPointing& pointing, const Viewpoint& viewpoint);

  /// The same camera, with its pixels counted from the start of a window.
  Camera within(Window window) const;

  /// NaN off the disc.
  Vec3 direction_of(Point pixel) const;
  /// NaN behind the limb.
  Point pixel_of(Vec3 point) const;

  /// The CCD's x and y axes, carried to a point's own line of sight, and that line of sight.
  std::array<Vec3, 3> axes_at(Vec3 point) const;

 private:
  Viewpoint viewpoint_;
  Point reference_pixel_;
  Vec3 forward_;
  Vec3 column_step_;
  Vec3 row_step_;
  Vec3 azimuth_x_;
  Vec3 azimuth_y_;
  Vec3 column_dual_;
  Vec3 row_dual_;
};

/// The part of an image that a frame needs, with a margin for the spline. Empty if it needs none.
Window window_for(const Camera& camera, const Array<Vec3>& corners, Shape image);

/// For the pixels of an image of this shape. `corners` may be empty.
Mapping ccd_mapping(const Camera& camera, Array<Vec3> corners, Shape image);

}  // namespace poynting
