#include "steps/trace.hpp"

#include "base/angles.hpp"
#include "potential/tracer.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

Lines lines_through(const Tracer& tracer, const std::vector<Place>& seeds, RecordInfo& info) {
  const Frame& frame = info.frame;
  const bool round = frame.patch().is_full_circle();
  Lines lines(seeds.size());
  std::vector<std::uint8_t> lost(seeds.size());
  parallel_for(static_cast<int>(seeds.size()), [&](int k) {
    const FieldLine line =
        tracer.line({frame.col_at(seeds[k].lon), frame.row_at(seeds[k].lat), seeds[k].height});
    lost[k] = line.finished ? 0 : 1;
    for (const GridPoint point : line.points) {
      const double lon = frame.x(point.col);
      lines[k].push_back({round ? wrap_degrees(lon) : lon, frame.y(point.row), point.height});
    }
  });
  const auto warn = [&](auto is_it, const std::string& what) {
    std::vector<std::size_t> numbers;
    for (std::size_t k = 0; k < seeds.size(); ++k) {
      if (is_it(k)) numbers.push_back(k);
    }
    if (numbers.empty()) return;
    info.provenance.warnings.insert(fmt::format("{} of the seeds, counted from 0 (the first is {}), {}",
                                                numbers.size(), numbers[0], what));
  };
  warn([&](std::size_t k) { return lines[k].empty(); },
       fmt::format("lie outside the volume and get no line; keep lon from {:.6g} to {:.6g}, lat from {:.6g} "
                   "to {:.6g}, and the height from 0 to the source surface",
                   frame.x(0), frame.x(frame.cells().cols), frame.y(0), frame.y(frame.cells().rows)));
  warn([&](std::size_t k) { return lost[k] != 0; },
       "give lines that end at a null or run out of steps, and not on a surface; move them a little");
  return lines;
}

}  // namespace

Metrics write_trace(Draft& draft, FieldMap map, const Settings& settings, const std::vector<Place>& seeds) {
  map.fill_missing();
  map.stagger(settings, true);
  const Patch patch = map.info.frame.patch();
  const PotentialOptions options = options_for(patch, settings.potential);
  map.info.provenance.steps.push_back(kTracing.provenance(settings));
  double through_top = 0;
  const Tracer tracer = [&] {
    const PotentialField field(patch, map.staggered, options);
    through_top = field.open_flux();
    return Tracer(field);
  }();
  const LineMaps maps = tracer.maps();
  // Both are the flux of the same lines, at their two ends.
  if (std::abs(maps.open_flux - through_top) > 0.1 * through_top)
    map.info.provenance.warnings.insert(fmt::format(
        "the open flux of {} is {:.3g} Mx by its field lines, but {:.3g} Mx through the source surface, so "
        "the open cells are "
        "unreliable; raise potential.layers until a layer is as thin as a cell, or smooth the map",
        draft.record(), maps.open_flux, through_top));
  if (maps.lost > 0) {
    map.info.provenance.warnings.insert(fmt::format(
        "{} field lines of {} could not be finished, and are NaN in the maps; more potential.layers may help",
        maps.lost, draft.record()));
  }
  Header keywords;
  keywords.set("OPENFLUX", maps.open_flux, "[Mx] Unsigned flux of the open cells");
  keywords.set("NLOST", maps.lost, "Lines that could not be finished");
  keywords.merge(keywords_of(options));
  if (!seeds.empty()) {
    const std::string text = format_lines(lines_through(tracer, seeds, map.info));
    note_lines(keywords, text);
    draft.add_file(draft.record() + ".lines.csv", text);
  }
  const RecordWriter writer(draft, map.info, settings.write, keywords);
  writer.write(segments::kOpen, maps.open);
  writer.write(segments::kExpansion, maps.expansion);
  writer.write(segments::kLength, maps.length);
  writer.write(segments::kApex, maps.apex);
  writer.write(segments::kFootField, tracer.br());
  return {{"OPENFLUX", maps.open_flux}, {"NLOST", maps.lost}};
}

}  // namespace poynting
