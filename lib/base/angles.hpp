#pragma once

#include <cmath>
#include <numbers>

namespace poynting {

inline constexpr double kPi = std::numbers::pi;
inline constexpr double kDegree = kPi / 180;

constexpr double square(double x) { return x * x; }

/// The same longitude in degrees, in the turn that starts at `lowest`.
inline double wrap_degrees(double degrees, double lowest = 0) {
  return degrees - 360 * std::floor((degrees - lowest) / 360);
}

/// `to - from` in degrees, the short way round.
inline double degrees_between(double from, double to) { return std::remainder(to - from, 360.0); }

}  // namespace poynting
