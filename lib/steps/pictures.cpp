#include "steps/pictures.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "grid/interpolate.hpp"
#include "record/lines.hpp"
#include "record/segments.hpp"
#include "report/map.hpp"
#include "report/page.hpp"

namespace poynting {
namespace {

constexpr std::ptrdiff_t kSampledRecords = 5;

/// The places in MapLimits.
enum Limit : std::uint8_t { kOfBr, kOfEr, kOfEnergy, kOfHelicity, kOfEh, kOfVh };

/// The maps of one record, without the padding.
class RecordPictures {
 public:
  RecordPictures(const OutputRecord& record, const MagneticField& b, const MapLimits& limits)
      : solution_(record.solution),
        b_(b),
        limits_(limits),
        inside_(record.info.padding.inside(record.info.frame.cells())),
        when_(fmt::format("Region {}, {} TAI, by {}", record.info.number,
                          jsoc_time(record.info.t_rec).substr(0, 19),
                          printable(record.info.carried.text("INVMETH").value_or("pdfi")))) {}

  MapPicture br(const std::string& arrows_title, Arrows arrows) const {
    return {"Radial field Br" + arrows_title,
            when_,
            "G",
            Palette::BlueRed,
            limits_[kOfBr],
            inner(b_.r),
            std::move(arrows)};
  }
  MapPicture br_with_velocity() const { return br(", with arrows of V across B", velocity()); }
  MapPicture br_with_electric() const { return br(", with arrows of E", electric()); }
  MapPicture er() const {
    return {"Radial E, with arrows of horizontal E",
            when_,
            "V/cm",
            Palette::PurpleOrange,
            limits_[kOfEr],
            cells([&](int j, int i) { return kVoltsPerCm * e_at(j, i).z; }),
            electric()};
  }
  MapPicture energy(std::string title, const Field<Cell>& flux) const {
    return {std::move(title), when_, "erg cm⁻² s⁻¹", Palette::BlueRed, limits_[kOfEnergy], inner(flux)};
  }
  MapPicture helicity(std::string title, const Field<Cell>& flux) const {
    return {std::move(title),     when_,      "Mx² cm⁻² s⁻¹", Palette::PurpleOrange,
            limits_[kOfHelicity], inner(flux)};
  }
  MapPicture poynting_flux() const { return energy("Poynting flux", solution_.fluxes.energy); }
  MapPicture boxed_helicity() const {
    return helicity("Boxed helicity flux (Hmll)", solution_.fluxes.helicity);
  }

 private:
  template <class Function>
  Field<Cell> cells(Function value_at) const {
    return make_field<Cell>(inside_.shape,
                            [&](int j, int i) { return value_at(j + inside_.row, i + inside_.col); });
  }
  Field<Cell> inner(const Field<Cell>& field) const { return Field<Cell>(crop(field, inside_)); }

  Vec3 e_at(int j, int i) const {
    const ElectricField& e = solution_.e;
    return {at_cell(e.h.lon, j, i), at_cell(e.h.lat, j, i),
            0.25 * (e.r(j, i) + e.r(j, i + 1) + e.r(j + 1, i) + e.r(j + 1, i + 1))};
  }
  Arrows electric() const {
    return {cells([&](int j, int i) { return kVoltsPerCm * e_at(j, i).x; }),
            cells([&](int j, int i) { return kVoltsPerCm * e_at(j, i).y; }), "V/cm", limits_[kOfEh]};
  }
  /// cE x B / B^2, on the mask.
  Arrows velocity() const {
    Arrows v{Field<Cell>(inside_.shape, 0), Field<Cell>(inside_.shape, 0), "km/s", limits_[kOfVh]};
    for (int j = inside_.row; j < inside_.row + inside_.shape.rows; ++j) {
      for_each_run(solution_.masks.cell, j, [&](int first, int end) {
        for (int i = std::max(first, inside_.col); i < std::min(end, inside_.col + inside_.shape.cols); ++i) {
          const Vec3 b{at_cell(b_.h.lon, j, i), at_cell(b_.h.lat, j, i), b_.r(j, i)};
          const Vec3 across = (dot(b, b) > 0 ? 1 / dot(b, b) : 0) * cross(e_at(j, i), b);
          v.lon(j - inside_.row, i - inside_.col) = across.x;
          v.lat(j - inside_.row, i - inside_.col) = across.y;
        }
      });
    }
    return v;
  }

  const Solution& solution_;
  const MagneticField& b_;
  const MapLimits& limits_;
  Window inside_;
  std::string when_;
};

MapLimits peaks_of(const OutputRecord& record) {
  const MagneticField b = mean(record.solution.before, record.solution.after);
  const MapLimits none{};
  const RecordPictures pictures(record, b, none);
  const MapPicture br = pictures.br_with_velocity();
  const MapPicture er = pictures.er();
  const auto of_arrows = [](const Arrows& arrows) {
    return 0.5 * std::max(robust_peak(arrows.lon), robust_peak(arrows.lat));
  };
  return {robust_peak(br.values),
          robust_peak(er.values),
          robust_peak(pictures.poynting_flux().values),
          robust_peak(pictures.boxed_helicity().values),
          of_arrows(er.arrows),
          of_arrows(br.arrows)};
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

void add_pictures(Draft& draft, const OutputRecord& record, const MagneticField& b, const MapLimits& limits) {
  const Frame frame = record.info.frame.unpadded(record.info.padding);
  const RecordPictures pictures(record, b, limits);
  const auto add = [&](const char* name, const MapPicture& picture) {
    draft.add_file(picture_file(draft.record(), name), draw_map(frame, picture));
  };
  add("Br", pictures.br_with_velocity());
  add("E", pictures.er());
  add("Sr", pictures.poynting_flux());
  add("Hm", pictures.boxed_helicity());
}

std::map<std::string, std::string> map_figures(const OutputRecord& record, const MapLimits& limits,
                                               FigureFormat format) {
  const Frame frame = record.info.frame.unpadded(record.info.padding);
  const FluxMaps maps(record.info.frame.patch(), record.solution);
  const RecordPictures pictures(record, maps.b(), limits);
  std::map<std::string, std::string> files;
  const auto add = [&](const char* name, const MapPicture& picture) {
    files[name] = draw_map(frame, picture, format);
  };
  add("Br_V", pictures.br_with_velocity());
  add("Br_E", pictures.br_with_electric());
  add("E", pictures.er());
  add("energy", pictures.poynting_flux());
  add("free_energy", pictures.energy("Free-energy flux", *maps.density(totals::kFreeEnergy)));
  add("helicity", pictures.boxed_helicity());
  add("helicity_open", pictures.helicity("Open helicity flux", *maps.density(totals::kOpenHelicity)));
  if (record.solution.parts)
    add("helicity_open_theta", pictures.helicity("Open Gθ", *maps.density(totals::kOpenTheta)));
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
  const std::string when =
      (info.number != 0 ? fmt::format("Region {}, ", info.number) : "") + jsoc_time(info.t_rec);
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
