#include "steps/pictures.hpp"

#include "base/error.hpp"
#include "grid/interpolate.hpp"
#include "record/lines.hpp"
#include "record/segments.hpp"
#include "report/map.hpp"

namespace poynting {
namespace {

constexpr std::ptrdiff_t kSampledRecords = 5;

/// The places in MapLimits.
enum Limit : std::uint8_t { kOfBr, kOfEr, kOfEnergy, kOfHelicity, kOfEh, kOfVh };

/// So many arrows fit along the longer side of a map.
constexpr int kArrowsOnPage = 56;
constexpr int kArrowsInPrint = 36;

/// The usual size of the arrows: most are shorter.
double usual_size(const Arrows& arrows) {
  std::vector<double> sizes;
  for (const Arrow& arrow : arrows.list) sizes.push_back(std::hypot(arrow.west, arrow.north));
  if (sizes.empty()) return 0;
  const auto chosen = sizes.begin() + std::ssize(sizes) * 2 / 3;
  std::nth_element(sizes.begin(), chosen, sizes.end());
  return *chosen;
}

/// Without its values, a map is its own legend.
struct MapKinds {
  const MapLimits& limits;
  std::string when = {};

  double br_level() const { return limits[kOfBr] / 4; }
  MapPicture br(const std::string& arrows) const {
    return {"Radial field Br, with arrows of " + arrows, when, "G", Palette::BlueRed, limits[kOfBr], {}};
  }
  MapPicture br_with_velocity() const { return with(br("V across B"), {{}, "km/s", limits[kOfVh]}); }
  MapPicture br_with_electric() const { return with(br("E"), {{}, "V/cm", limits[kOfEh]}); }
  MapPicture er() const {
    return with(
        {"Radial E, with arrows of horizontal E", when, "V/cm", Palette::PurpleOrange, limits[kOfEr], {}},
        {{}, "V/cm", limits[kOfEh]});
  }
  MapPicture energy(std::string title = "Poynting flux") const {
    return {.title = std::move(title),
            .when = when,
            .unit = "erg cm⁻² s⁻¹",
            .limit = limits[kOfEnergy],
            .values = {},
            .br_level = br_level()};
  }
  MapPicture helicity(std::string title = "Boxed helicity flux (Hmll)") const {
    return {.title = std::move(title),
            .when = when,
            .unit = "Mx² cm⁻² s⁻¹",
            .palette = Palette::PurpleOrange,
            .limit = limits[kOfHelicity],
            .values = {},
            .br_level = br_level()};
  }

  static MapPicture with(MapPicture picture, Arrows arrows) {
    picture.arrows = std::move(arrows);
    return picture;
  }
};

/// The maps of one record, without the padding.
class RecordPictures {
 public:
  RecordPictures(const OutputRecord& record, const MagneticField& b, MapKinds kinds, int arrows_along,
                 const std::vector<PlacedArea>& areas)
      : solution_(record.solution),
        b_(b),
        kinds_(std::move(kinds)),
        inside_(record.info.padding.inside(record.info.frame.cells())),
        tile_(std::max(divide_up(std::max(inside_.shape.rows, inside_.shape.cols), arrows_along), 4)),
        br_(crop(b.r, inside_)) {
    for (std::size_t n = kStandardAreas; n < areas.size(); ++n)
      add_outline(areas[n].name, areas[n].outline(record.info));
  }

  const MapKinds& kinds() const { return kinds_; }
  const std::vector<AreaOutline>& outlines() const { return outlines_; }
  double arrow_length() const { return 1.8 * tile_; }

  MapPicture br_with_velocity() const {
    return with_arrows(filled(kinds_.br_with_velocity(), br_),
                       [&](int j, int i, Vec3 b) { return 1 / dot(b, b) * cross(e_at(j, i), b); });
  }
  MapPicture br_with_electric() const { return with_electric(filled(kinds_.br_with_electric(), br_)); }
  MapPicture er() const {
    return with_electric(filled(kinds_.er(), make_field<Cell>(inside_.shape, [&](int j, int i) {
                                  return kVoltsPerCm * e_at(j + inside_.row, i + inside_.col).z;
                                })));
  }
  MapPicture flux(MapPicture kind, const Field<Cell>& density) const {
    kind.br = &br_;
    return filled(std::move(kind), Field<Cell>(crop(density, inside_)));
  }
  MapPicture poynting_flux() const { return flux(kinds_.energy(), solution_.fluxes.energy); }
  MapPicture boxed_helicity() const { return flux(kinds_.helicity(), solution_.fluxes.helicity); }

 private:
  void add_outline(const std::string& name, const Mask<Cell>& cells) {
    AreaOutline outline{name, make_field<Cell>(inside_.shape, [&](int j, int i) {
                          return cells(j + inside_.row, i + inside_.col);
                        })};
    for (int j = 0; j < inside_.shape.rows; ++j) {
      const double* row = outline.inside.row(j);
      const double* first = std::find(row, row + inside_.shape.cols, 1.0);
      if (first == row + inside_.shape.cols) continue;
      outline.col =
          0.5 * static_cast<double>((first - row) + (std::find(first, row + inside_.shape.cols, 0.0) - row));
      outline.row = j + 1;
    }
    if (outline.row > 0) outlines_.push_back(std::move(outline));
  }

  MapPicture filled(MapPicture kind, Field<Cell> values) const {
    kind.values = std::move(values);
    kind.areas = &outlines_;
    return kind;
  }

  Vec3 e_at(int j, int i) const {
    const ElectricField& e = solution_.e;
    return {at_cell(e.h.lon, j, i), at_cell(e.h.lat, j, i),
            0.25 * (e.r(j, i) + e.r(j, i + 1) + e.r(j + 1, i) + e.r(j + 1, i + 1))};
  }

  MapPicture with_electric(MapPicture picture) const {
    return with_arrows(std::move(picture),
                       [&](int j, int i, Vec3 /*b*/) { return kVoltsPerCm * e_at(j, i); });
  }

  /// A tile with enough strong field gets one arrow: the mean over that field, weighted by B^2, at its
  /// centre.
  template <class Vector>
  MapPicture with_arrows(MapPicture picture, Vector vector_at) const {
    struct Tile {
      Vec3 place;
      Vec3 vector;
      double weight = 0;
      int cells = 0;
    };
    Array<Tile> tiles({divide_up(inside_.shape.rows, tile_), divide_up(inside_.shape.cols, tile_)}, {});
    for (int row = 0, j = inside_.row; row < inside_.shape.rows; ++row, ++j) {
      for_each_run(solution_.masks.cell, j, [&](int first, int end) {
        for (int i = std::max(first, inside_.col); i < std::min(end, inside_.col + inside_.shape.cols); ++i) {
          const Vec3 b{at_cell(b_.h.lon, j, i), at_cell(b_.h.lat, j, i), b_.r(j, i)};
          const double weight = dot(b, b);
          if (weight == 0) continue;
          Tile& tile = tiles(row / tile_, (i - inside_.col) / tile_);
          tile = {tile.place + weight * Vec3{i - inside_.col + 0.5, row + 0.5, 0},
                  tile.vector + weight * vector_at(j, i, b), tile.weight + weight, tile.cells + 1};
        }
      });
    }
    for (const Tile& tile : tiles) {
      if (3 * tile.cells >= tile_ * tile_)
        picture.arrows.list.push_back({tile.place.x / tile.weight, tile.place.y / tile.weight,
                                       tile.vector.x / tile.weight, tile.vector.y / tile.weight});
    }
    picture.arrows.length = arrow_length();
    return picture;
  }

  const Solution& solution_;
  const MagneticField& b_;
  MapKinds kinds_;
  Window inside_;
  int tile_;  ///< In cells.
  Field<Cell> br_;
  std::vector<AreaOutline> outlines_;
};

MapLimits peaks_of(const OutputRecord& record) {
  const MagneticField b = mean(record.solution.before, record.solution.after);
  const MapLimits none{};
  const RecordPictures pictures(record, b, {none}, kArrowsOnPage, {});
  const MapPicture br = pictures.br_with_velocity();
  const MapPicture er = pictures.er();
  constexpr double kLighter = 1.3;  // Black arrows must show on the umbra.
  return {kLighter * robust_peak(br.values),
          robust_peak(er.values),
          robust_peak(pictures.poynting_flux().values),
          robust_peak(pictures.boxed_helicity().values),
          usual_size(er.arrows),
          usual_size(br.arrows)};
}

std::vector<double> measure_limits(const Series& series, const std::vector<const Record*>& records) {
  std::vector<MapLimits> peaks(records.size());
  parallel_for(static_cast<int>(records.size()), [&](int k) {
    try {
      peaks[k] = peaks_of(read_output(series, *records[k]));
    } catch (const DataError&) {
      return;  // The record's own task reports it.
    }
  });
  std::vector<double> limits;
  for (std::size_t k = 0; k < MapLimits().size(); ++k) {
    std::vector<double> values(peaks.size());
    std::transform(peaks.begin(), peaks.end(), values.begin(),
                   [&](const MapLimits& each) { return each[k]; });
    limits.push_back(round_limit(usual_peak(values)));
  }
  return limits;
}

}  // namespace

MapLimits limits_for(const Series& series, Index& index) {
  std::vector<const Record*> complete;
  for (const Record& record : series.records) {
    if (record.has(segments::standard_output())) complete.push_back(&record);
  }
  if (complete.empty()) return {};
  std::vector<const Record*> sampled;
  std::vector<const InputFile*> files;
  const std::ptrdiff_t count = std::min(std::ssize(complete), kSampledRecords);
  for (std::ptrdiff_t k = 0; k < count; ++k) {
    sampled.push_back(complete[k * (std::ssize(complete) - 1) / std::max<std::ptrdiff_t>(count - 1, 1)]);
    files.insert(files.end(), sampled.back()->files.begin(), sampled.back()->files.end());
  }
  const std::vector<double> found = index.recall(files, [&] { return measure_limits(series, sampled); });
  MapLimits limits{};
  std::copy_n(found.begin(), std::min(found.size(), limits.size()), limits.begin());
  return limits;
}

std::vector<MapLegend> page_legends(const MapLimits& limits) {
  const MapKinds kinds{limits};
  return {
      {"Br", kinds.br_with_velocity()}, {"E", kinds.er()}, {"Sr", kinds.energy()}, {"Hm", kinds.helicity()}};
}

Metrics add_pictures(Draft& draft, const OutputRecord& record, const MagneticField& b,
                     const MapLimits& limits, const std::vector<PlacedArea>& areas) {
  const Frame frame = record.info.frame.unpadded(record.info.padding);
  const RecordPictures pictures(record, b, {limits}, kArrowsOnPage, areas);
  const auto add = [&](const char* name, const MapPicture& picture) {
    draft.add_file(picture_file(draft.record(), name), draw_bare_map(frame, picture));
  };
  add("Br", pictures.br_with_velocity());
  add("E", pictures.er());
  add("Sr", pictures.poynting_flux());
  add("Hm", pictures.boxed_helicity());
  const auto [rows, cols] = frame.cells();
  Metrics layout{{"map/east", frame.x(0)},
                 {"map/west", frame.x(cols)},
                 {"map/south", frame.y(0)},
                 {"map/north", frame.y(rows)},
                 {"map/key", pictures.arrow_length() / cols}};
  for (const AreaOutline& area : pictures.outlines())
    layout.insert({{"map/x/" + area.name, area.col / cols}, {"map/y/" + area.name, 1 - area.row / rows}});
  return layout;
}

std::vector<std::string> map_figure_names(const Interval& row) {
  std::vector<std::string> names{"Br_V", "Br_E", "E", "energy", "free_energy", "helicity", "helicity_open"};
  if (row.areas[0].rates.contains(&totals::kOpenTheta)) names.emplace_back("helicity_open_theta");
  return names;
}

std::map<std::string, std::string> map_figures(const OutputRecord& record, const MapLimits& limits,
                                               const std::vector<PlacedArea>& areas,
                                               const std::string& subject, FigureFormat format) {
  const Frame frame = record.info.frame.unpadded(record.info.padding);
  const FluxMaps maps(record.info.frame.patch(), record.solution);
  const MapKinds kinds{limits,
                       fmt::format("{}, {} TAI", subject, jsoc_time(record.info.t_rec).substr(0, 19))};
  const RecordPictures pictures(record, maps.b(), kinds, kArrowsInPrint, areas);
  std::map<std::string, std::string> files;
  const auto add = [&](const char* name, const MapPicture& picture) {
    files[name] = draw_map(frame, picture, format);
  };
  add("Br_V", pictures.br_with_velocity());
  add("Br_E", pictures.br_with_electric());
  add("E", pictures.er());
  add("energy", pictures.poynting_flux());
  add("free_energy", pictures.flux(kinds.energy("Free-energy flux"), *maps.density(totals::kFreeEnergy)));
  add("helicity", pictures.boxed_helicity());
  add("helicity_open",
      pictures.flux(kinds.helicity("Open helicity flux"), *maps.density(totals::kOpenHelicity)));
  if (const Field<Cell>* theta = maps.density(totals::kOpenTheta))
    add("helicity_open_theta", pictures.flux(kinds.helicity("Open Gθ"), *theta));
  return files;
}

Metrics add_trace_pictures(Draft& draft, const Series& series, const Record& record) {
  using namespace segments;
  RecordReader reader(series, record, {&kOpen, &kFootField});
  const RecordInfo& info = reader.info();
  const Frame frame = info.frame.unpadded(info.padding);
  const auto inner = [&](const Segment<Cell>& segment) {
    return Field<Cell>(crop(reader.take(segment), info.padding.inside(info.frame.cells())));
  };
  RegionNames names;
  names.read(reader.header());
  const std::string when = (info.number != 0 ? names.title(info.number) + ", " : "") + jsoc_time(info.t_rec);
  draft.add_file(
      picture_file(draft.record(), "Open"),
      draw_map(frame, {"Open field", when, "sign of Br; 0 is closed", Palette::BlueRed, 1, inner(kOpen)}));
  MapPicture picture{"Radial magnetic field", when, "G", Palette::BlueRed, 1, inner(kFootField)};
  picture.limit = round_limit(robust_peak(picture.values));
  for (const auto& line : has_lines(reader.header()) ? read_lines(reader.path(), reader.header()) : Lines{}) {
    picture.title = "Field lines over Br, seen from above";
    auto& curve = picture.curves.emplace_back();
    for (const Place& place : line) curve.emplace_back(frame.col_at(place.lon), frame.row_at(place.lat));
  }
  draft.add_file(picture_file(draft.record(), "Lines"), draw_map(frame, picture));
  draft.add_warnings(info.provenance.warnings);
  return {{"OPENFLUX", reader.header().number("OPENFLUX").value_or(0)},
          {"NLOST", reader.header().number("NLOST").value_or(0)}};
}

}  // namespace poynting
