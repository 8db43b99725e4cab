#include "instruments/magnetograph.hpp"
#include "fits/carrington.hpp"

namespace poynting {
namespace {

void require_same_geometry(const SegmentImage& image, const SegmentImage& first) {
  const auto differs = [&](const char* key) {
    const double value = first.header().number(key).value_or(0);
    const double gap = image.header().number(key).value_or(0) - value;
    return std::abs(std::string_view(key) == "CRVAL1" ? std::remainder(gap, 360) : gap) >
           1e-4 + 1e-6 * std::abs(value);
  };
  const std::array keys{"CRPIX1", "CRPIX2", "CRVAL1", "CRVAL2", "CDELT1", "CDELT2", "CROTA2"};
  if (image.shape() == first.shape() && std::none_of(keys.begin(), keys.end(), differs)) return;
  throw FileError(image.path(),
                  fmt::format("its shape ({} x {}) or coordinates differ from those of {} ({} x {}); "
                              "give files of one series, all on one grid",
                              image.shape().cols, image.shape().rows, first.path(), first.shape().cols,
                              first.shape().rows),
                  Fault::Passing);
}

/// The pixel of `image` on which the first pixel of `first` lies. Empty unless the two grids coincide.
std::optional<Shape> offset_within(const SegmentImage& image, const SegmentImage& first) {
  const LinearPart linear = linear_part(first.header());
  const LinearPart other = linear_part(image.header());
  const auto gap = [&](const char* key) {
    return image.header().number(key).value_or(0) - first.header().number(key).value_or(0);
  };
  const double area = linear[0][0] * linear[1][1] - linear[0][1] * linear[1][0];
  const double x = gap("CRPIX1") - (linear[1][1] * gap("CRVAL1") - linear[0][1] * gap("CRVAL2")) / area;
  const double y = gap("CRPIX2") - (linear[0][0] * gap("CRVAL2") - linear[1][0] * gap("CRVAL1")) / area;
  const bool same_steps = std::hypot(other[0][0] - linear[0][0], other[1][0] - linear[1][0]) +
                              std::hypot(other[0][1] - linear[0][1], other[1][1] - linear[1][1]) <
                          1e-5 * std::sqrt(std::abs(area));
  const bool whole_pixels = std::hypot(x - std::round(x), y - std::round(y)) < 0.1 && std::hypot(x, y) < 1e6;
  // A patch cannot start in the corner of the CCD, so one that says so has only a copy of the disc's
  // keywords.
  const bool copied_keywords = std::hypot(x, y) < 0.1 && image.header().has("IMCRPIX1");
  if (!same_steps || !whole_pixels || copied_keywords) return {};
  return Shape{static_cast<int>(std::lround(y)), static_cast<int>(std::lround(x))};
}

}  // namespace

ObservedRecord Magnetograph::read(const Record& record, const SegmentList& segments,
                                  const PatchRequest& patch, MappingCache& mappings) const {
  const SegmentImage first(*record.find(*segments.at(0)));
  RecordInfo info = observed_info(record, first);
  Observation observation =
      with_file_error(first.path(), [&] { return observe(record, segments, first, patch, mappings, info); });
  info.frame = observation.frame;
  return {std::move(info), std::move(observation)};
}

std::string variant_of(const Candidate& file, std::initializer_list<std::string_view> usual) {
  return std::find(usual.begin(), usual.end(), file.series) == usual.end() ? file.series : "";
}

RecordInfo observed_info(const Record& record, const SegmentImage& image) {
  RecordInfo info;
  info.t_rec = record.time;
  info.quality = record.quality();
  info.field_quality = record.field_quality();
  info.read(image.path(), image.header());
  info.padding = {};
  return info;
}

Viewpoint viewpoint_of(const Header& header, const Frame& frame, bool with_velocity) {
  require_solvable(frame.cells());
  frame.patch();  // Refuses a frame that reaches past a pole.
  return {observer_in(header, with_velocity), frame.x(0.5 * frame.cells().cols), frame.radius()};
}

Observer observer_in(const Header& header, bool with_velocity) {
  // sunpy gives the observer in Stonyhurst longitude.
  const auto meridian =
      header.number("CRLN_OBS") || !header.number("HGLN_OBS") ? std::nullopt : central_meridian(header);
  Observer observer{
      meridian ? *meridian + required_number(header, "HGLN_OBS") : required_number(header, "CRLN_OBS"),
      required_number(header,
                      !header.number("CRLT_OBS") && header.number("HGLT_OBS") ? "HGLT_OBS" : "CRLT_OBS"),
      required_number(header, "DSUN_OBS") / 1e3,
      {}};
  if (observer.distance < 2 * solar_radius(header) || std::abs(observer.lat) >= 90)
    throw DataError("its DSUN_OBS or CRLT_OBS is absurd; correct it");
  if (with_velocity)
    observer.velocity = {required_number(header, "OBS_VW"), required_number(header, "OBS_VN"),
                         required_number(header, "OBS_VR")};
  return observer;
}

Image Magnetograph::read_aligned(const SegmentImage& image, const SegmentImage& first, Window window,
                                 Provenance& provenance) const {
  const auto offset =
      mixes_sizes() && image.shape() != first.shape() ? offset_within(image, first) : std::nullopt;
  if (!offset) {
    require_same_geometry(image, first);
    return image.read(window, provenance);
  }
  const int row = window.row + offset->rows;
  const int col = window.col + offset->cols;
  const int low = std::clamp(row, 0, image.shape().rows);
  const int left = std::clamp(col, 0, image.shape().cols);
  const Shape shared{std::clamp(row + window.shape.rows, 0, image.shape().rows) - low,
                     std::clamp(col + window.shape.cols, 0, image.shape().cols) - left};
  if (shared.size() == 0) require_same_geometry(image, first);
  const Image part = image.read({low, left, shared}, provenance);
  Image values(window.shape, NAN);
  for (int j = 0; j < shared.rows; ++j)
    std::copy_n(part.row(j), shared.cols, &values(low - row + j, left - col));
  return values;
}

std::map<const SegmentInfo*, Image> Magnetograph::read_windows(const Record& record,
                                                               const SegmentList& segments,
                                                               const SegmentImage& first, Window window,
                                                               Provenance& provenance) const {
  std::vector<Image> images(segments.size());
  std::vector<Provenance> parents(segments.size());
  parallel_for(static_cast<int>(segments.size()), [&](int k) {
    images[k] = k == 0 ? first.read(window, parents[k])
                       : read_aligned(SegmentImage(*record.find(*segments[k])), first, window, parents[k]);
  });
  std::map<const SegmentInfo*, Image> windows;
  for (std::size_t k = 0; k < segments.size(); ++k) {
    provenance.merge_parents(parents[k]);
    windows[segments[k]] = std::move(images[k]);
  }
  return windows;
}

}  // namespace poynting
