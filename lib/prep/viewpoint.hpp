#pragma once

#include "grid/sphere.hpp"

namespace poynting {

/// Where the instrument is and how it moves, as HMI's keywords give it.
struct Observer {
  double lon = 0;       ///< Carrington, in degrees.
  double lat = 0;       ///< In degrees.
  double distance = 0;  ///< From the Sun's centre, in km.
  Vec3 velocity;        ///< Westward, northward and away from the Sun, in m/s.
};

/// The observer as seen from a patch, on the axes of grid/sphere.hpp.
class Viewpoint {
 public:
  /// `meridian` is the Carrington longitude of the patch's centre in degrees, and `radius` the Sun's in km.
  Viewpoint(const Observer& observer, double meridian, double radius);

  /// In solar radii.
  Vec3 position() const { return position_; }
  /// The unit vector from a point on the surface to the observer.
  Vec3 sight(Vec3 point) const {
    const Vec3 ray = position_ - point;
    return 1 / length(ray) * ray;
  }
  /// The redshift, in m/s, that the observer's motion and the Sun's rotation give a point at rest on the
  /// surface.
  double background_redshift(Vec3 point) const;

 private:
  Vec3 position_;
  Vec3 velocity_;
  double radius_;
};

/// How fast a region at this latitude moves in Carrington longitude. Both are in degrees, the rate per
/// second.
double tracking_rate(double lat);

}  // namespace poynting
