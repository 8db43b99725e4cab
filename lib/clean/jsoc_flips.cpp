#include "clean/jsoc_flips.hpp"

#include <numeric>

#include "base/angles.hpp"

namespace poynting {
namespace {

/// The transverse field in the plane of the sky, westward and northward, up to a positive factor.
Point transverse(const Observation& observation, int j, int i) {
  const Vec3 point = observation.mapping->pixel_direction(j, i);
  const Vec3 b = LocalAxes(point).from_local(observation.b(j, i));
  const Vec3 sight = observation.viewpoint.sight(point);
  const Vec3 west{-sight.y, sight.x, 0};
  return {dot(b, west), dot(b, cross(sight, west))};
}

/// The same for the piece of the Sun that pixel (j, i) of the middle record shows. NaN where it is not seen.
Point transverse_of_same_place(const Observation& other, const Observation& middle, int j, int i) {
  const Point pixel = other.camera ? other.camera->pixel_of(middle.mapping->pixel_direction(j, i))
                                   : Point{static_cast<double>(i), static_cast<double>(j)};
  const Shape shape = other.b.r.shape();
  if (!(pixel.x > -0.5 && pixel.y > -0.5 && pixel.x < shape.cols - 0.5 && pixel.y < shape.rows - 0.5))
    return {NAN, NAN};
  return transverse(other, static_cast<int>(std::lround(pixel.y)), static_cast<int>(std::lround(pixel.x)));
}

double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
double unsigned_angle(Point a, Point b) { return std::atan2(std::abs(a.x * b.y - a.y * b.x), dot(a, b)); }

bool is_flipped(const FlipWindow& window, int j, int i) {
  const Observation& middle = *window[2];
  const Point here = transverse(middle, j, i);
  const Point before = transverse_of_same_place(*window[1], middle, j, i);
  if (!(dot(here, before) < -0.5 * std::sqrt(dot(here, here) * dot(before, before)))) return false;
  double sum = unsigned_angle(here, before);
  for (const int k : {0, 3, 4})
    sum += unsigned_angle(here, transverse_of_same_place(*window[k], middle, j, i));
  // Turning takes each difference d to 180 - d, so it lowers their mean just when that is above 90 degrees.
  return sum / 4 > kPi / 2;
}

}  // namespace

Unflipped undo_azimuth_flips(const FlipWindow& window) {
  const Observation& middle = *window[2];
  Unflipped result{middle.b, 0};
  std::vector<int> flips(middle.b.r.rows(), 0);
  for_each_row(middle.b.r.rows(), [&](int j) {
    for (int i = 0; i < middle.b.r.cols(); ++i) {
      if (!is_flipped(window, j, i)) continue;
      const Vec3 point = middle.mapping->pixel_direction(j, i);
      const Vec3 sight = LocalAxes(point).to_local(middle.viewpoint.sight(point));
      result.b.set(j, i, 2 * dot(middle.b(j, i), sight) * sight - middle.b(j, i));
      ++flips[j];
    }
  });
  result.flips = std::accumulate(flips.begin(), flips.end(), 0);
  return result;
}

}  // namespace poynting
