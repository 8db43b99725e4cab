#include "prep/observation.hpp"

#include <limits>

#include "base/angles.hpp"

namespace poynting {
namespace {

/// B and its derivatives by the inclination and the azimuth, for unit strength, along the CCD's axes.
struct Orientation {
  Orientation(double inclination, double azimuth) {
    const double sin_i = std::sin(inclination * kDegree);
    const double cos_i = std::cos(inclination * kDegree);
    const double sin_a = std::sin(azimuth * kDegree);
    const double cos_a = std::cos(azimuth * kDegree);
    along = {-sin_i * sin_a, sin_i * cos_a, cos_i};
    by_inclination = {-cos_i * sin_a, cos_i * cos_a, -sin_i};
    by_azimuth = {-sin_i * cos_a, -sin_i * sin_a, 0};
  }
  Vec3 along;
  Vec3 by_inclination;
  Vec3 by_azimuth;
};

/// Takes a vector from the CCD's axes to (lon, lat, r).
auto turn_at(const Camera& camera, Vec3 point) {
  return [axes = camera.axes_at(point), local = LocalAxes(point)](Vec3 v) {
    return local.to_local(v.x * axes[0] + v.y * axes[1] + v.z * axes[2]);
  };
}

/// Calls value_at(j, i, orientation, turn).
template <class Function>
PixelVector map_pixels(const Camera& camera, const Mapping& mapping, const CcdField& field,
                       Function value_at) {
  const Shape shape = mapping.pixel_direction.shape();
  PixelVector result{Image(shape), Image(shape), Image(shape)};
  for_each_row(shape.rows, [&](int j) {
    for (int i = 0; i < shape.cols; ++i) {
      const Vec3 point = mapping.pixel_direction(j, i);
      if (std::isnan(point.x)) {
        result.set(j, i, point);
        continue;
      }
      result.set(
          j, i,
          value_at(j, i, Orientation(field.inclination(j, i), field.azimuth(j, i)), turn_at(camera, point)));
    }
  });
  return result;
}

}  // namespace

void disambiguate(Image& azimuth, const Image& disambig, unsigned bit) {
  azimuth.assign([&](int j, int i) {
    const double bits = disambig(j, i);
    if (!(bits >= 0 && bits < 256)) return std::numeric_limits<double>::quiet_NaN();
    return azimuth(j, i) + ((static_cast<unsigned>(bits) & bit) != 0 ? 180 : 0);
  });
}

Vec3 heliographic_field(const Camera& camera, Vec3 point, const CcdField& field, int j, int i) {
  return field.strength(j, i) *
         turn_at(camera, point)(Orientation(field.inclination(j, i), field.azimuth(j, i)).along);
}

PixelVector heliographic_field(const Camera& camera, const Mapping& mapping, const CcdField& field) {
  return map_pixels(camera, mapping, field, [&](int j, int i, const Orientation& b, auto turn) {
    return field.strength(j, i) * turn(b.along);
  });
}

PixelVector heliographic_errors(const Camera& camera, const Mapping& mapping, const CcdField& field,
                                const CcdField& errors) {
  return map_pixels(camera, mapping, field, [&](int j, int i, const Orientation& b, auto turn) {
    const double per_degree = field.strength(j, i) * kDegree;
    const Vec3 p = errors.strength(j, i) * turn(b.along);
    const Vec3 q = errors.inclination(j, i) * per_degree * turn(b.by_inclination);
    const Vec3 s = errors.azimuth(j, i) * per_degree * turn(b.by_azimuth);
    return Vec3{length(Vec3{p.x, q.x, s.x}), length(Vec3{p.y, q.y, s.y}), length(Vec3{p.z, q.z, s.z})};
  });
}

}  // namespace poynting
