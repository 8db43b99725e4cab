#pragma once

#include "budget/area.hpp"
#include "catalog/catalog.hpp"
#include "settings/settings.hpp"
#include "store/index.hpp"

/// Where on the Sun's disc a patch lies.
namespace poynting {

/// What the longitudes of a series count from.
enum class Longitudes { Carrington, FromCentralMeridian };

/// The JSOC's own patches say CRLN, but count from the central meridian. They then move by 13 degrees a day.
Longitudes longitudes_of(double first_lon, double later_lon, double seconds_between);

/// In degrees, from -180 to 180. Empty if the header has no observer.
std::optional<double> stonyhurst_longitude(const Header& header, double lon, Longitudes longitudes);
/// The angle in degrees between the vertical and the line of sight, for an observer so many solar radii from
/// the Sun's centre. Empty likewise.
inline constexpr double kFarAway = 1e17;
std::optional<double> view_angle_at(const Header& header, MapPoint place, Longitudes longitudes,
                                    double distance = kFarAway);

/// That angle at the patch's centre for each of these records of the vector field, from their headers alone.
std::vector<std::optional<double>> view_angles(const Series& series,
                                               const std::vector<const Record*>& records,
                                               const SegmentInfo& segment, const PatchRequest& patch,
                                               Index& index);

}  // namespace poynting
