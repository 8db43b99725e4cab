#include "catalog/record_reader.hpp"

#include "base/angles.hpp"
#include "fits/wcs.hpp"
#include "grid/synoptic.hpp"
#include "instruments/segment_image.hpp"
#include "record/names.hpp"

namespace poynting {
namespace {

GridAxes axes_of(const SegmentImage& image, Projection projection, const ReadOptions& options) {
  if (projection == Projection::None) {
    if (options.dx == 0)
      throw DataError(
          "it has no coordinates; for a Cartesian grid, give the spacing in km with --set cartesian.dx=...");
    return {{1, 0, options.dx}, {1, 0, options.dy > 0 ? options.dy : options.dx}};
  }
  if (projection != Projection::PlateCarree && projection != Projection::Cartesian &&
      projection != Projection::SineLatitude) {
    throw DataError(
        "its CTYPE1 is '{}', but this segment must be Plate Carree (CRLN-CAR) or have lengths in CUNIT; "
        "remap it",
        image.header().text("CTYPE1").value_or(""));
  }
  return grid_axes(image.header(), image.shape());
}

/// A map whose pixels go once round the Sun lies on cells. Others are taken as observed, on corners.
Shape extra_of_map(Projection projection, const GridAxes& axes, Shape shape, MapLocation location) {
  const bool tiles_circle = projection != Projection::Cartesian && projection != Projection::None &&
                            std::abs(shape.cols * axes.x.cdelt - 360) < 0.01 * axes.x.cdelt;
  const bool on_cells = projection == Projection::SineLatitude || location == MapLocation::Cells ||
                        (location == MapLocation::Auto && tiles_circle);
  return on_cells ? Cell::kExtra : Corner::kExtra;
}

/// With NaN in the rows that were cut off.
Image whole_sphere(Image map, SineRows rows, const std::string& path, Provenance& provenance) {
  if (rows.whole == map.rows()) return map;
  const auto latitude = [&](int row) { return std::asin(2.0 * row / rows.whole - 1) / kDegree; };
  provenance.warnings.insert(
      fmt::format("{}: it covers only the latitudes from {:.1f} to {:.1f}, and Br is taken as 0 beyond them; "
                  "give the whole map for a true open flux",
                  file_name(path), latitude(rows.first), latitude(rows.first + map.rows())));
  Image whole({rows.whole, map.cols()}, NAN);
  std::copy(map.begin(), map.end(), whole.row(rows.first));
  return whole;
}

RecordReader::Plane read_plane(const InputFile& file, const ReadOptions& options) {
  const SegmentInfo& segment = *file.about.segment;
  const SegmentImage image(file);
  const Projection projection = projection_of(image.header(), image.shape());
  const GridAxes axes = axes_of(image, projection, options);
  const bool is_map = segment.family == Family::Map;
  const int plane = is_map && image.planes() > 1 ? options.realisation : 0;
  if (plane >= image.planes())
    throw DataError("it has {} realisations; set maps.realisation below that", image.planes());
  const bool flat = projection == Projection::None || projection == Projection::Cartesian;
  const Shape extra =
      is_map ? extra_of_map(projection, axes, image.shape(), options.map_location) : segment.extra;
  Provenance provenance;
  Image values = oriented(image.read({0, 0, image.shape()}, provenance, plane), axes);
  if (projection == Projection::SineLatitude)
    values = whole_sphere(std::move(values), sine_rows(image.header(), image.shape()), file.path, provenance);
  const Shape shape = values.shape();
  RecordReader::Plane result{std::move(values),
                             {flat ? Geometry::Cartesian : Geometry::Spherical, shape, extra, axes.x, axes.y,
                              solar_radius(image.header())},
                             image.header(),
                             std::move(provenance),
                             file.path};
  if (projection == Projection::SineLatitude) {
    result.header.set("NBADPIX", std::count_if(result.values.begin(), result.values.end(),
                                               [](double v) { return std::isnan(v); }));
    for (double& value : result.values) value = finite_or_zero(value);
    result.values = from_sine_latitude(result.values);
  }
  if (segment.family == Family::Output || segment.family == Family::Nudge) {
    const double largest = peak(result.values);
    const double inherited = image.header().integer("SRCBITS") == 32 ? 0x1p-24 * largest : 0;
    result.absolute_rounding = std::max(image.rounding(largest), inherited);
  }
  return result;
}

std::string extent_of(const Frame& frame) {
  return fmt::format("{} x {} cells from ({:.4f}, {:.4f}) to ({:.4f}, {:.4f})", frame.cells().cols,
                     frame.cells().rows, frame.x(0), frame.y(0), frame.x(frame.cells().cols),
                     frame.y(frame.cells().rows));
}

}  // namespace

RecordReader::RecordReader(const Series& series, const Record& record, const SegmentList& segments,
                           const ReadOptions& options)
    : path_(record.find(*segments.at(0))->path) {
  std::vector<Plane> planes(segments.size());
  parallel_for(static_cast<int>(segments.size()), [&](int k) {
    const InputFile& file = *record.find(*segments[k]);
    planes[k] = with_file_error(file.path, [&] { return read_plane(file, options); });
  });
  header_ = planes[0].header;
  info_.number = series.number;
  info_.t_rec = record.time;
  info_.quality = record.quality();
  info_.frame = planes[0].frame;
  info_.read(path_, header_);
  if (record.find(*segments[0])->about.timed_by_user) info_.t_obs = info_.t_rec;
  const Shape inner = info_.padding.inside(info_.frame.cells()).shape;
  if (inner.rows < 0 || inner.cols < 0)
    throw FileError(path_, "its padding is wider than its image; correct NPADL, NPADR, MPADB and MPADT");
  for (std::size_t k = 0; k < segments.size(); ++k) {
    if (!planes[k].frame.same_rows(info_.frame) || std::abs(planes[k].frame.columns_to(info_.frame)) > 0.05) {
      throw FileError(record.find(*segments[k])->path,
                      fmt::format("its shape or place differs from that of {}: it has {}, against {}; "
                                  "download both again from one series",
                                  path_, extent_of(planes[k].frame), extent_of(info_.frame)),
                      Fault::Passing);
    }
    info_.provenance.merge_parents(planes[k].provenance);
    planes_[segments[k]] = std::move(planes[k]);
  }
}

RecordInfo read_info(const InputFile& file) {
  return with_file_error(file.path, [&] {
    const SegmentImage image(file);
    const Projection projection = projection_of(image.header(), image.shape());
    const GridAxes axes = axes_of(image, projection, {});
    RecordInfo info;
    info.frame = {projection == Projection::Cartesian ? Geometry::Cartesian : Geometry::Spherical,
                  image.shape(),
                  file.about.segment->extra,
                  axes.x,
                  axes.y,
                  solar_radius(image.header())};
    info.read(file.path, image.header());
    return info;
  });
}

void RecordReader::require_finite() const {
  for (const auto& [segment, plane] : planes_) {
    if (!all_finite(plane.values))
      throw FileError(plane.path,
                      "it has values that are not numbers, which no result has; compute it again");
  }
}

double RecordReader::rounding(const SegmentList& segments) const {
  double largest = 0;
  for (const SegmentInfo* segment : segments)
    largest = std::max(largest, planes_.at(segment).absolute_rounding);
  return largest;
}

}  // namespace poynting
