#include "pipeline/series/hmi_keywords.hpp"

#include "base/angles.hpp"
#include "base/error.hpp"
#include "fits/wcs.hpp"
#include "prep/cea.hpp"

namespace poynting {
namespace {

/// The CEA image that the JSOC makes of a cut-out's region. Its box follows the region and keeps its size.
CeaImage cea_image_of_region(const Header& header) {
  if (!header.number("LATDTMIN") || !header.number("LONDTMIN")) {
    throw DataError(
        "it has no LATDTMIN and LONDTMIN to place the patch by; set prep.centre, prep.reference_time and "
        "prep.size");
  }
  const auto pixels = [&](const char* low, const char* high) {
    const double extent = required_number(header, high) - required_number(header, low);
    if (extent < kCgemStep || extent > 180)
      throw DataError("its {} and {} enclose no region; correct them", low, high);
    return static_cast<int>(std::lround(extent / kCgemStep));
  };
  const Shape shape{pixels("LATDTMIN", "LATDTMAX"), pixels("LONDTMIN", "LONDTMAX")};
  const double latitude = 0.5 * (required_number(header, "LATDTMIN") + required_number(header, "LATDTMAX"));
  return {shape, {0.5 * (shape.cols + 1), 0, kCgemStep}, {0.5 * (shape.rows + 1), latitude, kCgemStep}};
}

}  // namespace

Frame ccd_frame(const Header& header, Time observed, const PrepSettings& settings) {
  if (settings.centre && settings.size && settings.reference_time) {
    const double latitude = settings.centre->at(1);
    const double longitude =
        settings.centre->at(0) + tracking_rate(latitude) * (observed - *settings.reference_time);
    const Shape corners{settings.size->at(1), settings.size->at(0)};
    return cgem_frame(corners, longitude, latitude, solar_radius(header));
  }
  const CeaImage image = cea_image_of_region(header);
  const double stonyhurst = 0.5 * (required_number(header, "LONDTMIN") + required_number(header, "LONDTMAX"));
  return covering_frame(image, required_number(header, "CRLN_OBS") + stonyhurst, solar_radius(header));
}

Viewpoint viewpoint_of(const Header& header, const Frame& frame, bool with_velocity) {
  require_solvable(frame.cells());
  frame.patch();  // Refuses a frame that reaches past a pole.
  return {observer_in(header, with_velocity), frame.x(0.5 * frame.cells().cols), frame.radius()};
}

Observer observer_in(const Header& header, bool with_velocity) {
  Observer observer{required_number(header, "CRLN_OBS"),
                    required_number(header, "CRLT_OBS"),
                    required_number(header, "DSUN_OBS") / 1e3,
                    {}};
  if (observer.distance < 2 * solar_radius(header) || std::abs(observer.lat) >= 90)
    throw DataError("its DSUN_OBS or CRLT_OBS is absurd; correct it");
  if (with_velocity)
    observer.velocity = {required_number(header, "OBS_VW"), required_number(header, "OBS_VN"),
                         required_number(header, "OBS_VR")};
  return observer;
}

CcdPointing pointing_in(const Header& header) {
  const double x = angle_unit(header, 1, 1.0 / 3600) * kDegree;
  const double y = angle_unit(header, 2, 1.0 / 3600) * kDegree;
  const LinearPart linear = linear_part(header);
  if (linear[0][0] * linear[1][1] == linear[0][1] * linear[1][0])
    throw DataError("its pixels have no size; correct CDELT1 and CDELT2");
  return {{required_number(header, "CRPIX1") - 1, required_number(header, "CRPIX2") - 1},
          {header.number("CRVAL1").value_or(0) * x, header.number("CRVAL2").value_or(0) * y},
          {linear[0][0] * x, linear[1][0] * y},
          {linear[0][1] * x, linear[1][1] * y}};
}

}  // namespace poynting
