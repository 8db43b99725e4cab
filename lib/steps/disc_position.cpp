#include "steps/disc_position.hpp"

#include "base/angles.hpp"
#include "base/hash.hpp"
#include "catalog/record_reader.hpp"
#include "fits/header_time.hpp"
#include "steps/areas.hpp"

namespace poynting {
namespace {

/// The longitude, and the view angle for either kind of longitudes. Empty if they are not known.
std::vector<double> position_of(const Series& series, const InputFile& file, Time time,
                                const PatchRequest& patch) {
  try {
    RecordInfo info;
    if (series.magnetograph == nullptr) {
      info = read_info(file);
    } else {
      const TidyWcs map = segment_header(file);
      info.frame = series.magnetograph->frame_for(map.header, map.shape,
                                                  time_in(map.header, "T_OBS").value_or(time), patch);
      const Observer observer = observer_in(map.header, false);
      info.carried.set("CRLN_OBS", observer.lon);
      info.carried.set("CRLT_OBS", observer.lat);
      info.carried.set("DSUN_OBS", observer.distance * 1e3);
    }
    const MapPoint centre = centre_of(info);
    const double distance = info.carried.number("DSUN_OBS").value_or(0) / (1e3 * kSolarRadius);
    const auto angle = [&](Longitudes longitudes) {
      return view_angle_at(info.carried, centre, longitudes, distance > 2 ? distance : kFarAway);
    };
    if (!angle(Longitudes::Carrington)) return {};
    return {centre.x, angle(Longitudes::Carrington).value_or(0),
            angle(Longitudes::FromCentralMeridian).value_or(0)};
  } catch (const DataError&) {
    return {};  // If that matters, the record's own task reports it.
  }
}

}  // namespace

Longitudes longitudes_of(double first_lon, double later_lon, double seconds_between) {
  return degrees_between(first_lon, later_lon) > 7 * seconds_between / kDaySeconds
             ? Longitudes::FromCentralMeridian
             : Longitudes::Carrington;
}

std::optional<double> stonyhurst_longitude(const Header& header, double lon, Longitudes longitudes) {
  const auto meridian = longitudes == Longitudes::Carrington ? header.number("CRLN_OBS") : 0;
  return meridian ? std::optional(degrees_between(*meridian, lon)) : std::nullopt;
}

std::optional<double> view_angle_at(const Header& header, MapPoint place, Longitudes longitudes,
                                    double distance) {
  const auto lon = stonyhurst_longitude(header, place.x, longitudes);
  const auto tilt = header.number("CRLT_OBS");
  if (!lon || !tilt || !header.number("CRLN_OBS")) return {};
  const Vec3 point = direction(*lon * kDegree, place.y * kDegree);
  return std::acos(
             std::clamp(dot(point, unit(distance * direction(0, *tilt * kDegree) - point)), -1.0, 1.0)) /
         kDegree;
}

std::vector<std::optional<double>> view_angles(const Series& series,
                                               const std::vector<const Record*>& records,
                                               const SegmentInfo& segment, const PatchRequest& patch,
                                               Index& index) {
  Settings of_patch;
  of_patch.prep.patch = patch;
  const std::uint64_t request =
      Hash().add("view angle").add(settings_json(of_patch, {keys::kObserved})).value();
  std::vector<std::vector<double>> positions;
  for (const Record* record : records) {
    const InputFile* file = record->find(segment);
    const std::uint64_t key = Hash().add(request).add(Index::key_of_files({file})).value();
    auto position = file->about.flat ? std::vector<double>{} : index.remembered(key);
    if (!position) index.remember(key, position.emplace(position_of(series, *file, record->time, patch)));
    positions.push_back(std::move(*position));
  }
  const bool from_meridian =
      series.magnetograph == nullptr && records.size() > 1 && !positions[0].empty() &&
      !positions[1].empty() &&
      longitudes_of(positions[0][0], positions[1][0], records[1]->time - records[0]->time) ==
          Longitudes::FromCentralMeridian;
  std::vector<std::optional<double>> angles;
  for (const auto& position : positions)
    angles.push_back(position.empty() ? std::nullopt : std::optional(position[from_meridian ? 2 : 1]));
  return angles;
}

}  // namespace poynting
