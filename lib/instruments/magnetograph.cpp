#include "instruments/magnetograph.hpp"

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
                              "download both again from one series",
                              image.shape().cols, image.shape().rows, first.path(), first.shape().cols,
                              first.shape().rows),
                  Fault::Passing);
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

Image read_aligned(const SegmentImage& image, const SegmentImage& first, Window window,
                   Provenance& provenance) {
  require_same_geometry(image, first);
  return image.read(window, provenance);
}

std::map<const SegmentInfo*, Image> read_windows(const Record& record, const SegmentList& segments,
                                                 const SegmentImage& first, Window window,
                                                 Provenance& provenance) {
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
