#pragma once

#include "grid/vectors.hpp"

/// Points on the Sun as unit vectors: x points to the patch's central meridian on the equator, y west, z
/// north.
namespace poynting {

/// Angles in radians, with the longitude counted from the central meridian.
inline Vec3 direction(double lon, double lat) {
  return {std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon), std::sin(lat)};
}

/// The unit vectors (lon, lat, r) at a point that is not a pole.
struct LocalAxes {
  explicit LocalAxes(Vec3 point) : r(point) {
    const double cos_lat = std::sqrt(point.x * point.x + point.y * point.y);
    lon = 1 / cos_lat * Vec3{-point.y, point.x, 0};
    lat = {-point.z * lon.y, point.z * lon.x, cos_lat};
  }
  Vec3 to_local(Vec3 v) const { return {dot(v, lon), dot(v, lat), dot(v, r)}; }
  Vec3 from_local(Vec3 v) const { return v.x * lon + v.y * lat + v.z * r; }

  Vec3 lon;
  Vec3 lat;
  Vec3 r;
};

}  // namespace poynting
