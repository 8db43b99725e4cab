#include "catalog/record_reader.hpp"

#include "base/angles.hpp"
#include "fits/reproject.hpp"
#include "fits/wcs.hpp"
#include "grid/synoptic.hpp"
#include "instruments/segment_image.hpp"
#include "record/names.hpp"

namespace poynting {
namespace {

GridAxes axes_of(const Header& header, Shape shape, Projection projection, const ReadOptions& options) {
  if (projection == Projection::None) {
    if (options.dx == 0)
      throw DataError(
          "it has no coordinates; for a Cartesian grid, give the spacing in km with --set cartesian.dx=...");
    return {{1, 0, options.dx}, {1, 0, options.dy > 0 ? options.dy : options.dx}};
  }
  if (projection != Projection::PlateCarree && projection != Projection::Cartesian &&
      projection != Projection::SineLatitude && projection != Projection::Curved) {
    throw DataError(
        "its CTYPE1 is '{}', but this segment must be Plate Carree (CRLN-CAR) or have lengths in CUNIT; "
        "remap it",
        header.text("CTYPE1").value_or(""));
  }
  return grid_axes(header, shape);
}

/// The mean of each two neighbouring rows.
Image between_rows(const Image& map) {
  return make_array({map.rows() - 1, map.cols()},
                    [&](int j, int i) { return 0.5 * (map(j, i) + map(j + 1, i)); });
}

/// The first column becomes the mean of itself and the last.
Image without_repeated_column(const Image& map) {
  return make_array({map.rows(), map.cols() - 1}, [&](int j, int i) {
    return i > 0 ? map(j, i) : 0.5 * (map(j, 0) + map(j, map.cols() - 1));
  });
}

/// A Plate Carree map that goes once round the Sun lies on cells, unless it has both a repeated column and
/// rows on the poles. Any other map is taken as observed, on corners.
void place_lone_map(PlateCarreeImage& map, bool repeats) {
  const Shape shape = map.values.shape();
  const Axis y = map.axes.y;
  const auto reaches_poles = [&](double beyond) {
    return std::abs(y.at(1 - beyond) + 90) + std::abs(y.at(shape.rows + beyond) - 90) < 0.02 * y.cdelt;
  };
  const bool tiles_circle = std::abs(shape.cols * map.axes.x.cdelt - 360) < 0.01 * map.axes.x.cdelt;
  if (tiles_circle && reaches_poles(0)) {
    map.values = between_rows(map.values);
    map.axes.y.crpix -= 0.5;
  }
  if (repeats && reaches_poles(0.5)) map.values = without_repeated_column(map.values);
  map.extra = tiles_circle || (repeats && reaches_poles(0.5)) ? Cell::kExtra : Corner::kExtra;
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

/// With rising axes. The rows of a synoptic map are still even in sine latitude.
PlateCarreeImage on_grid(Image values, const SegmentImage& image, const SegmentInfo& segment,
                         Projection projection, const ReadOptions& options, Provenance& provenance) {
  const bool is_map = segment.family == Family::Map;
  // On a rotated grid, nothing says whether a vector's components follow the image or the Sun.
  const bool upright_input = segment.family == Family::Input && !has_matrix(image.header(), "CD");
  if (projection == Projection::Curved && (is_map || upright_input)) {
    PlateCarreeImage map = reproject(values, image.header());
    if (is_map || map.extra == segment.extra) return map;
    throw DataError("it reaches a pole, or goes round the Sun; cut it to one region");
  }
  const GridAxes axes = axes_of(image.header(), image.shape(), projection, options);
  PlateCarreeImage map{oriented(std::move(values), axes), axes, is_map ? Corner::kExtra : segment.extra};
  if (projection == Projection::SineLatitude) {
    const SineRows rows = sine_rows(image.header(), image.shape());
    if (repeats_a_column(image.header(), image.shape())) map.values = without_repeated_column(map.values);
    if (rows.on_poles) map.values = between_rows(map.values);
    return {whole_sphere(std::move(map.values), rows, image.path(), provenance), axes,
            is_map ? Cell::kExtra : segment.extra};
  }
  if (is_map && options.map_location == MapLocation::Cells) map.extra = Cell::kExtra;
  if (is_map && options.map_location == MapLocation::Auto && projection == Projection::PlateCarree)
    place_lone_map(map, repeats_a_column(image.header(), image.shape()));
  return map;
}

RecordReader::Plane read_plane(const InputFile& file, const ReadOptions& options) {
  const SegmentInfo& segment = *file.about.segment;
  const SegmentImage image(file);
  const Projection projection = projection_of(image.header(), image.shape());
  const int plane = segment.family == Family::Map && image.planes() > 1 ? options.realisation : 0;
  if (plane >= image.planes())
    throw DataError("it has {} realisations; set maps.realisation below that", image.planes());
  const bool flat = projection == Projection::None || projection == Projection::Cartesian;
  Provenance provenance;
  Image pixels = image.read({0, 0, image.shape()}, provenance, plane);
  PlateCarreeImage map = on_grid(std::move(pixels), image, segment, projection, options, provenance);
  const Frame frame(flat ? Geometry::Cartesian : Geometry::Spherical, map.values.shape(), map.extra,
                    map.axes.x, map.axes.y, solar_radius(image.header()));
  RecordReader::Plane result{std::move(map.values), frame, image.header(), std::move(provenance), file.path};
  if (projection == Projection::SineLatitude) {
    result.header.set("NBADPIX", std::count_if(result.values.begin(), result.values.end(),
                                               [](double v) { return std::isnan(v); }));
    for (double& value : result.values) value = finite_or_zero(value);
    result.values = from_sine_latitude(result.values);
  }
  if (segment.family == Family::Output || segment.family == Family::Nudge) {
    const double largest = result.largest.emplace(peak(result.values));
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
  info_.field_quality = record.field_quality();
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
                                  "give files of one series, all on one grid",
                                  path_, extent_of(planes[k].frame), extent_of(info_.frame)),
                      Fault::Passing);
    }
    info_.provenance.merge_parents(planes[k].provenance);
    planes_[segments[k]] = std::move(planes[k]);
  }
}

RecordInfo read_info(const InputFile& file) {
  return with_file_error(file.path, [&] {
    const TidyWcs map = segment_header(file);
    const Projection projection = projection_of(map.header, map.shape);
    const GridAxes axes = axes_of(map.header, map.shape, projection, {});
    RecordInfo info;
    info.frame = {projection == Projection::Cartesian ? Geometry::Cartesian : Geometry::Spherical,
                  map.shape,
                  file.about.segment->extra,
                  axes.x,
                  axes.y,
                  solar_radius(map.header)};
    info.read(file.path, map.header);
    return info;
  });
}

void RecordReader::require_finite() const {
  for (const auto& [segment, plane] : planes_) {
    if (!(plane.largest ? std::isfinite(*plane.largest) : all_finite(plane.values)))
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
