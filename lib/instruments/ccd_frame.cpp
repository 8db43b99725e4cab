#include "instruments/ccd_frame.hpp"

#include "base/angles.hpp"
#include "base/error.hpp"
#include "grid/snapshot.hpp"
#include "instruments/pointing.hpp"
#include "instruments/stale_header.hpp"

namespace poynting {
namespace {

using namespace ccd;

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

/// The user's patch at this time, or else the cut-out's own region.
Frame CcdImager::frame_for(const Header& header, Shape /*image*/, Time observed,
                           const PatchRequest& patch) const {
  if (patch.centre && patch.size && patch.reference_time) {
    const double latitude = patch.centre->at(1);
    const double longitude =
        patch.centre->at(0) + tracking_rate(latitude) * (observed - *patch.reference_time);
    const Shape corners{patch.size->at(1), patch.size->at(0)};
    return cgem_frame(corners, longitude, latitude, solar_radius(header));
  }
  const CeaImage image = cea_image_of_region(header);
  const double stonyhurst = 0.5 * (required_number(header, "LONDTMIN") + required_number(header, "LONDTMAX"));
  return covering_frame(image, required_number(header, "CRLN_OBS") + stonyhurst, solar_radius(header));
}

SegmentList CcdMagnetograph::segments() const {
  return {&kStrength,     &kInclination, &kAzimuth,    &kStrengthError, &kInclinationError,
          &kAzimuthError, &kDisambig,    &kConfidence, &kDoppler};
}

SegmentRoles CcdMagnetograph::roles() const {
  const SegmentList field = SegmentList{&kStrength, &kInclination, &kAzimuth} +
                            (turning_bit() != 0 ? SegmentList{&kDisambig} : SegmentList{});
  return {field, {&kDoppler}, {&kConfidence}, {&kStrengthError, &kInclinationError, &kAzimuthError}, field};
}

int CcdImager::revision(const Candidate& file) const {
  // 2: the azimuth of a turned image refers to the CCD's axes.
  // One more where the JSOC's corner keywords are repaired.
  return (!lies_as_on_ccd(file.header) && find_ccd_angle(file.header) ? 2 : 1) +
         (has_corner_keywords(file.header) ? 1 : 0);
}

void CcdImager::repair(TidyWcs& map, const SegmentInfo& /*segment*/) const {
  if (has_corner_keywords(map.header)) repair_corner_keywords(map.header, map.shape);
  if (const auto warning = mixes_sizes() ? std::nullopt : outgrew_its_counts(map.header, map.shape))
    map.warnings.insert(*warning);
}

Shape CcdImager::expected_corners(Shape image, const PatchRequest& patch) const {
  return patch.size ? Shape{patch.size->at(1), patch.size->at(0)}
                    : Shape{std::min(image.rows * 5 / 4, 2000), std::min(image.cols * 3 / 2, 3000)};
}

double CcdImager::reading_memory(int records, Shape image, Shape corners) const {
  return 8 *
         ((12.0 * records + 20) * static_cast<double>(corners.size()) + static_cast<double>(image.size()));
}

CcdField CcdMagnetograph::field_of(const PixelSource& pixels, const std::string& azimuth_path) const {
  CcdField field{pixels(kStrength), pixels(kInclination), pixels(kAzimuth)};
  const auto passes = [&](double limit) {
    return std::any_of(field.azimuth.begin(), field.azimuth.end(),
                       [limit](double angle) { return angle > limit + 0.5; });
  };
  if (passes(360))
    throw FileError(
        azimuth_path,
        "its azimuth runs past 360 degrees, so 180 were added where the JSOC had already done that; give the "
        "file as it was exported",
        Fault::Passing);
  if (turning_bit() == 0) return field;
  const Image bits = pixels(kDisambig);
  // The JSOC's own azimuth stops at 180, so here the user has disambiguated it.
  if (!passes(181)) disambiguate(field.azimuth, bits, turning_bit());
  return field;
}

void CcdMagnetograph::fill(Observation& observation, const Camera& camera, const Record& record,
                           const PixelSource& pixels) const {
  const CcdField field = field_of(pixels, record.find(kAzimuth)->path);
  if (turning_bit() == 0 && record.find(kAzimuth)->about.evidence == Evidence::Unstated &&
      std::none_of(field.azimuth.begin(), field.azimuth.end(),
                   [](double angle) { return angle < 0 || angle > 180.5; }))
    throw FileError(record.find(kAzimuth)->path,
                    "its azimuth stops at 180 degrees, so it is not disambiguated; give the files the JSOC's "
                    "names, which tell hmi.Bharp_720s from hmi.sharp_720s",
                    Fault::Passing);
  observation.b = heliographic_field(camera, *observation.mapping, field);
  const CcdField errors{pixels(kStrengthError), pixels(kInclinationError), pixels(kAzimuthError)};
  if (!errors.strength.empty())
    observation.b_error = heliographic_errors(camera, *observation.mapping, field, errors);
}

CcdPointing CcdMagnetograph::pointing(const Header& header, const PatchRequest& patch,
                                      Provenance& provenance) const {
  return pointing_in(header, patch.ccd_angle, provenance);
}

Observation CcdImager::observe(const Record& record, const SegmentList& segments, const SegmentImage& first,
                               const PatchRequest& patch, MappingCache& /*mappings*/,
                               RecordInfo& info) const {
  const Frame frame = frame_for(first.header(), first.shape(), info.t_obs, patch);
  const Viewpoint viewpoint = viewpoint_of(first.header(), frame, lists(segments, kDoppler));
  const Camera whole(pointing(first.header(), patch, info.provenance), viewpoint);
  Array<Vec3> corners = corner_directions(frame);
  const Window window = window_for(whole, corners, first.shape());
  if (window.shape.size() == 0) {
    throw DataError(
        "the patch at longitude {:.1f} is wholly behind the limb, or off the image; check prep.centre, or "
        "leave this time out with --from and --to",
        frame.x(0.5 * frame.cells().cols));
  }
  const Camera camera = whole.within(window);
  Observation observation{
      frame, viewpoint, share(ccd_mapping(camera, std::move(corners), window.shape)), camera, {}, {}, {}, {}};
  auto windows = read_windows(record, segments, first, window, info.provenance);
  fill(observation, camera, record, [&](const SegmentInfo& segment) { return std::move(windows[&segment]); });
  observation.doppler = std::move(windows[&kDoppler]);
  observation.confidence = std::move(windows[&kConfidence]);
  return observation;
}

}  // namespace poynting
