#include "fits/carrington.hpp"

#include "base/angles.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "fits/header_time.hpp"
#include "fits/wcs.hpp"
#include "grid/sphere.hpp"

namespace poynting {
namespace {

/// amplitude t^power cos(phase + frequency t), in radians, with t in thousands of years.
struct OrbitTerm {
  double amplitude;
  double phase;
  double frequency;
  int power = 0;
};

/// The largest terms of VSOP87 (Bretagnon and Francou 1988) for the Earth's ecliptic longitude of J2000.
constexpr OrbitTerm kEarthLongitude[]{{1.75347046, 0, 0},
                                      {6283.07584999, 0, 0, 1},
                                      {3341656e-8, 4.6692568, 6283.07585},
                                      {34894e-8, 4.6261, 12566.1517},
                                      {3497e-8, 2.7441, 5753.3849},
                                      {3418e-8, 2.8289, 3.5231},
                                      {3136e-8, 3.6277, 77713.7715},
                                      {2676e-8, 4.4181, 7860.4194},
                                      {2343e-8, 6.1352, 3930.2097},
                                      {1324e-8, 0.7425, 11506.7698},
                                      {1273e-8, 2.0371, 529.691},
                                      {1199e-8, 1.1096, 1577.3435},
                                      {990e-8, 5.233, 5884.927},
                                      {902e-8, 2.045, 26.298},
                                      {857e-8, 3.508, 398.149},
                                      {780e-8, 1.179, 5223.694},
                                      {753e-8, 2.533, 5507.553},
                                      {505e-8, 4.583, 18849.228},
                                      {492e-8, 4.205, 775.523},
                                      {357e-8, 2.92, 0.067},
                                      {206059e-8, 2.678235, 6283.07585, 1},
                                      {4303e-8, 2.6351, 12566.1517, 1}};

/// From the Sun, in astronomical units, along the axes of the equator of J2000.
Vec3 earth_position(double days) {
  const double t = days / 365250;
  double longitude = 0;
  for (const OrbitTerm& term : kEarthLongitude)
    longitude += term.amplitude * std::pow(t, term.power) * std::cos(term.phase + term.frequency * t);
  const double distance = 1.00014 + 0.016707 * std::cos(3.09846 + 6283.07585 * t);
  constexpr double kObliquity = 23.4392911 * kDegree;
  return distance * Vec3{std::cos(longitude), std::sin(longitude) * std::cos(kObliquity),
                         std::sin(longitude) * std::sin(kObliquity)};
}

/// The Carrington longitude of the Earth in degrees, from the IAU's elements of the Sun's rotation.
double earth_longitude(Time time) {
  constexpr double kLightSecondsPerAu = 499.004784;
  const double days = (time - Time{} + 32.184) / kDaySeconds - 0.5;
  const Vec3 earth = earth_position(days);
  const Vec3 pole = direction(286.13 * kDegree, 63.87 * kDegree);
  const Vec3 node = unit(cross({0, 0, 1}, pole));
  const double meridian = 84.176 + 14.1844 * (days - length(earth) * kLightSecondsPerAu / kDaySeconds);
  return std::atan2(dot(earth, cross(pole, node)), dot(earth, node)) / kDegree - meridian;
}

}  // namespace

bool is_stonyhurst(const Header& header) {
  return lower_case(header.text("CTYPE1").value_or("")).starts_with("hgln-");
}

std::optional<double> central_meridian(const Header& header) {
  if (const auto observer = header.number("CRLN_OBS"))
    return *observer - header.number("HGLN_OBS").value_or(0);
  const auto time = record_time(header);
  return time ? std::optional(earth_longitude(*time)) : std::nullopt;
}

void to_carrington(Header& header) {
  if (!is_stonyhurst(header)) return;
  const auto shift = central_meridian(header);
  if (!shift)
    throw DataError("it is in Stonyhurst longitude, and has no CRLN_OBS and no time; add one of them");
  header.set("CRVAL1", required_number(header, "CRVAL1") + wrap_degrees(*shift));
  header.set("CTYPE1", "CRLN" + header.text("CTYPE1").value_or("").substr(4));
}

}  // namespace poynting
