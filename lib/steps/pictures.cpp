#include "steps/pictures.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "grid/interpolate.hpp"
#include "record/lines.hpp"
#include "record/segments.hpp"
#include "report/map.hpp"

namespace poynting {
namespace {

constexpr std::ptrdiff_t kSampledRecords = 8;
constexpr std::array kNames{"Br", "E", "Sr", "Hm"};

/// Without the padding.
std::array<MapPicture, 4> pictures_of(const OutputRecord& record, const MapLimits& limits) {
  const Solution& solution = record.solution;
  const Window inside = record.info.padding.inside(record.info.frame.cells());
  const auto inner = [&](const Field<Cell>& field) { return Field<Cell>(crop(field, inside)); };
  const auto volts = [&](const auto& field) {
    return make_field<Cell>(inside.shape, [&](int j, int i) {
      return kVoltsPerCm * at_cell(field, j + inside.row, i + inside.col);
    });
  };
  const std::string when =
      fmt::format("Region {}, {}, by {}", record.info.number, jsoc_time(record.info.t_rec),
                  printable(record.info.carried.text("INVMETH").value_or("pdfi")));
  return {
      {{"Radial magnetic field", when, "G", Palette::BlueRed, limits[0],
        inner(mean(solution.before.r, solution.after.r))},
       {"Electric field: radial, with horizontal arrows",
        when,
        "V/cm",
        Palette::PurpleOrange,
        limits[1],
        volts(to_theta_edges(solution.e.r)),
        {volts(solution.e.h.lon), volts(solution.e.h.lat), limits[4]}},
       {"Poynting flux", when, "erg cm⁻² s⁻¹", Palette::BlueRed, limits[2], inner(solution.fluxes.energy)},
       {"Helicity flux", when, "Mx² cm⁻² s⁻¹", Palette::PurpleOrange, limits[3],
        inner(solution.fluxes.helicity)}}};
}

void widen(MapLimits& limits, const OutputRecord& record) {
  const auto pictures = pictures_of(record, limits);
  for (std::size_t k = 0; k < pictures.size(); ++k)
    limits[k] = std::max(limits[k], robust_peak(pictures[k].values));
  limits[4] = std::max(
      {limits[4], 0.5 * robust_peak(pictures[1].arrows.lon), 0.5 * robust_peak(pictures[1].arrows.lat)});
}

std::vector<double> measure_limits(const Series& series, const std::vector<const Record*>& records) {
  MapLimits limits{};
  for (const Record* record : records) {
    try {
      widen(limits, read_output(series, *record));
    } catch (const DataError&) {
      continue;  // The record's own task reports it.
    }
  }
  for (double& limit : limits) limit = round_limit(limit);
  return {limits.begin(), limits.end()};
}

}  // namespace

MapLimits limits_for(const Series& series, Index& index) {
  std::vector<const Record*> complete;
  for (const Record& record : series.records) {
    if (record.has(segments::standard_output())) complete.push_back(&record);
  }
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

void add_pictures(Draft& draft, const OutputRecord& record, const MapLimits& limits) {
  const Frame frame = record.info.frame.unpadded(record.info.padding);
  const auto pictures = pictures_of(record, limits);
  for (std::size_t k = 0; k < pictures.size(); ++k)
    draft.add_file(fmt::format("{}.{}.png", draft.record(), kNames[k]), draw_map(frame, pictures[k]));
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
  draft.add_file(draft.record() + ".Open.png", draw_map(frame, {"Open field", when, "sign of Br; 0 is closed",
                                                                Palette::BlueRed, 1, inner(kOpen)}));
  MapPicture picture{"Radial magnetic field", when, "G", Palette::BlueRed, 1, inner(kFootField)};
  picture.limit = round_limit(robust_peak(picture.values));
  for (const auto& line : has_lines(reader.header()) ? read_lines(reader.path(), reader.header()) : Lines{}) {
    picture.title = "Field lines over Br, seen from above";
    auto& curve = picture.curves.emplace_back();
    for (const Place& place : line) curve.emplace_back(frame.col_at(place.lon), frame.row_at(place.lat));
  }
  draft.add_file(draft.record() + ".Lines.png", draw_map(frame, picture));
  draft.add_warnings(info.provenance.warnings);
  return {{"OPENFLUX", reader.header().number("OPENFLUX").value_or(0)},
          {"NLOST", reader.header().number("NLOST").value_or(0)}};
}

}  // namespace poynting
