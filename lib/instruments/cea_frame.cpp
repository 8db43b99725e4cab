#include "instruments/cea_frame.hpp"

namespace poynting {

using namespace cea;

SegmentList CeaMagnetograph::segments() const {
  return {&kBr, &kBp, &kBt, &kBrError, &kBpError, &kBtError, &kDoppler, &kConfidence};
}

SegmentRoles CeaMagnetograph::roles() const {
  return {{&kBr, &kBp, &kBt}, {&kDoppler}, {&kConfidence}, {&kBrError, &kBpError, &kBtError}, {&kBr}};
}

double CeaMagnetograph::reading_memory(int records, Shape /*image*/, Shape corners) const {
  return 8 * (6.0 * records + 20) * static_cast<double>(corners.size());
}

Observation CeaMagnetograph::observe(const Record& record, const SegmentList& segments,
                                     const SegmentImage& first, const PatchRequest& /*patch*/,
                                     MappingCache& mappings, RecordInfo& info) const {
  const GridAxes axes = grid_axes(first.header(), first.shape());
  const CeaImage image{first.shape(), {axes.x.crpix, 0, axes.x.cdelt}, axes.y};
  const Frame frame = covering_frame(image, axes.x.crval, solar_radius(first.header()));
  const Viewpoint viewpoint = viewpoint_of(first.header(), frame, lists(segments, kDoppler));
  auto windows = read_windows(record, segments, first, {0, 0, first.shape()}, info.provenance);
  const auto pixels = [&](const SegmentInfo& segment) {
    return oriented(std::move(windows[&segment]), axes);
  };
  PixelVector b{pixels(kBp), pixels(kBt), pixels(kBr)};
  for (double& value : b.lat) value = -value;
  if (b.lon.empty()) b.lon = b.lat = Image(image.shape, 0);
  return {frame,
          viewpoint,
          mappings.get(image, [&] { return cea_mapping(image, frame); }),
          std::nullopt,
          std::move(b),
          {pixels(kBpError), pixels(kBtError), pixels(kBrError)},
          pixels(kDoppler),
          pixels(kConfidence)};
}

}  // namespace poynting
