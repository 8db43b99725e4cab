#include "fits/carrington.hpp"

#include <erfa.h>
#include <erfam.h>

#include "base/angles.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "fits/header_time.hpp"
#include "fits/wcs.hpp"
#include "grid/sphere.hpp"

namespace poynting {
namespace {

/// The Carrington longitude of the Earth in degrees, from the IAU's elements of the Sun's rotation.
double earth_longitude(Time time) {
  const double days = (time - Time{} + 32.184) / ERFA_DAYSEC - 0.5;
  double heliocentric[2][3];
  double barycentric[2][3];
  eraEpv00(ERFA_DJ00, days, heliocentric, barycentric);
  const Vec3 earth{heliocentric[0][0], heliocentric[0][1], heliocentric[0][2]};
  const Vec3 pole = direction(286.13 * kDegree, 63.87 * kDegree);
  const Vec3 node = unit(cross({0, 0, 1}, pole));
  const double meridian = 84.176 + 14.1844 * (days - length(earth) * ERFA_AULT / ERFA_DAYSEC);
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
