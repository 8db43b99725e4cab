#include "instruments/cea_frame.hpp"
#include "base/angles.hpp"

namespace poynting {
namespace {

Viewpoint from_above(const Frame& frame) {
  require_solvable(frame.cells());
  const double lon = frame.x(0.5 * frame.cells().cols);
  return {{lon, frame.y(0.5 * frame.cells().rows), 1e6 * frame.radius(), {}}, lon, frame.radius()};
}

/// sunpy gives every map a Stonyhurst observer, also a part of a synoptic map on the far side of the Sun.
bool shows_its_observer(const Header& header, const Frame& frame) {
  if (header.number("CRLN_OBS")) return true;
  if (!header.number("HGLN_OBS") || !header.number("HGLT_OBS") || !header.number("DSUN_OBS")) return false;
  const Vec3 centre = direction(0, frame.y(0.5 * frame.cells().rows) * kDegree);
  return dot(unit(viewpoint_of(header, frame, false).position()), centre) > 0.2;
}

CeaImage cea_image(Shape shape, const GridAxes& axes) {
  return {shape, {axes.x.crpix, 0, axes.x.cdelt}, axes.y};
}

}  // namespace

PixelVector cea::field_of(const PixelSource& pixels) {
  PixelVector b{pixels(kBp), pixels(kBt), pixels(kBr)};
  for (double& value : b.lat) value = -value;
  if (b.lon.empty()) b.lon = b.lat = Image(b.r.shape(), 0);
  return b;
}

PixelVector cea::errors_of(const PixelSource& pixels) {
  return {pixels(kBpError), pixels(kBtError), pixels(kBrError)};
}

SegmentList CeaMagnetograph::segments() const {
  return cea::kComponents + SegmentList{&cea::kDoppler, &cea::kConfidence};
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

Frame CeaMagnetograph::frame_for(const Header& header, Shape image, Time /*observed*/,
                                 const PatchRequest& /*patch*/) const {
  const GridAxes axes = grid_axes(header, image);
  return covering_frame(cea_image(image, axes), axes.x.crval, solar_radius(header));
}

Observation CeaMagnetograph::observe(const Record& record, const SegmentList& segments,
                                     const SegmentImage& first, const PatchRequest& patch,
                                     MappingCache& mappings, RecordInfo& info) const {
  const GridAxes axes = grid_axes(first.header(), first.shape());
  const CeaImage image = cea_image(first.shape(), axes);
  const Frame frame = frame_for(first.header(), first.shape(), info.t_obs, patch);
  const bool observed = lists(segments, cea::kDoppler) || shows_its_observer(first.header(), frame);
  const Viewpoint viewpoint =
      observed ? viewpoint_of(first.header(), frame, lists(segments, cea::kDoppler)) : from_above(frame);
  auto windows = read_windows(record, segments, first, {0, 0, first.shape()}, info.provenance);
  const auto pixels = [&](const SegmentInfo& segment) {
    return oriented(std::move(windows[&segment]), axes);
  };
  return {frame,
          viewpoint,
          mappings.get(image, [&] { return cea_mapping(image, frame); }),
          std::nullopt,
          cea::field_of(pixels),
          cea::errors_of(pixels),
          pixels(cea::kDoppler),
          pixels(cea::kConfidence),
          observed};
}

}  // namespace poynting
