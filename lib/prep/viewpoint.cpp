#include "prep/viewpoint.hpp"

#include "base/angles.hpp"

namespace poynting {

Viewpoint::Viewpoint(const Observer& observer, double meridian, double radius) : radius_(radius) {
  const LocalAxes axes(direction(degrees_between(meridian, observer.lon) * kDegree, observer.lat * kDegree));
  position_ = observer.distance / radius * axes.r;
  velocity_ = axes.from_local(observer.velocity);
}

double Viewpoint::background_redshift(Vec3 point) const {
  const double sin2 = square(point.z);
  const double omega = 1e-6 * (2.8364 - 0.3441 * sin2 - 0.5037 * sin2 * sin2);  // Sidereal, of the plasma.
  const Vec3 rotation = 1000 * radius_ * omega * Vec3{-point.y, point.x, 0};
  return dot(velocity_ - rotation, sight(point));
}

double tracking_rate(double lat) {
  // Both rates are sidereal, in microradians per second.
  constexpr double kCarrington = 2.86533;
  const double sin2 = square(std::sin(lat * kDegree));
  return 1e-6 * (2.913 - 0.405 * sin2 - 0.422 * sin2 * sin2 - kCarrington) / kDegree;
}

}  // namespace poynting
