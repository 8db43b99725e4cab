#include "instruments/cea_frame.hpp"

namespace poynting {

SegmentList CeaMagnetograph::segments() const {
  return {&cea::kBr,      &cea::kBp,      &cea::kBt,      &cea::kBrError,
          &cea::kBpError, &cea::kBtError, &cea::kDoppler, &cea::kConfidence};
}

SegmentRoles CeaMagnetograph::roles() const {
  return {{&cea::kBr, &cea::kBp, &cea::kBt},
          {&cea::kDoppler},
          {&cea::kConfidence},
          {&cea::kBrError, &cea::kBpError, &cea::kBtError},
          {&cea::kBr}};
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
  const Viewpoint viewpoint = viewpoint_of(first.header(), frame, lists(segments, cea::kDoppler));
  auto windows = read_windows(record, segments, first, {0, 0, first.shape()}, info.provenance);
  const auto pixels = [&](const SegmentInfo& segment) {
    return oriented(std::move(windows[&segment]), axes);
  };
  PixelVector b{pixels(cea::kBp), pixels(cea::kBt), pixels(cea::kBr)};
  for (double& value : b.lat) value = -value;
  if (b.lon.empty()) b.lon = b.lat = Image(image.shape, 0);
  return {frame,
          viewpoint,
          mappings.get(image, [&] { return cea_mapping(image, frame); }),
          std::nullopt,
          std::move(b),
          {pixels(cea::kBpError), pixels(cea::kBtError), pixels(cea::kBrError)},
          pixels(cea::kDoppler),
          pixels(cea::kConfidence)};
}

}  // namespace poynting
