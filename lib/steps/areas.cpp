#include "steps/areas.hpp"

#include <fmt/ranges.h>

#include "base/angles.hpp"
#include "base/hash.hpp"
#include "base/text.hpp"

namespace poynting {
namespace {

/// Between the records around the time. Outside the series, on the line through its two ends.
MapPoint centre_at(Time time, const std::vector<Time>& times, const std::function<MapPoint(int)>& centre) {
  const int last = static_cast<int>(times.size()) - 1;
  const int after = static_cast<int>(std::lower_bound(times.begin(), times.end(), time) - times.begin());
  const bool within = after > 0 && after <= last;
  const int first = within ? after - 1 : 0;
  const int second = within ? after : last;
  if (first == second) return centre(first);
  const MapPoint a = centre(first);
  const MapPoint b = centre(second);
  const double share = (time - times[first]) / (times[second] - times[first]);
  const bool wraps = std::abs(b.x - a.x) > 180 && std::max(std::abs(a.x), std::abs(b.x)) <= 720;
  return {a.x + share * (wraps ? degrees_between(a.x, b.x) : b.x - a.x), std::lerp(a.y, b.y, share)};
}

}  // namespace

std::vector<NamedArea> with_standard_areas(const std::vector<NamedArea>& given) {
  std::vector<NamedArea> all{
      {""}, {"positive", {.polarity = Polarity::Positive}}, {"negative", {.polarity = Polarity::Negative}}};
  all.insert(all.end(), given.begin(), given.end());
  return all;
}

Mask<Cell> PlacedArea::outline(const RecordInfo& info) const {
  const MapPoint centre = centre_of(info);
  MapPoint shift = anchor ? MapPoint{centre.x - anchor->x, centre.y - anchor->y} : MapPoint{};
  if (info.frame.geometry() == Geometry::Spherical) shift.x = degrees_between(0, shift.x);
  return cells_within(area, info.frame, shift);
}

MapPoint centre_of(const RecordInfo& info) {
  const Frame frame = info.frame.unpadded(info.padding);
  return {frame.x(0.5 * frame.cells().cols), frame.y(0.5 * frame.cells().rows)};
}

std::vector<PlacedArea> place_areas(const std::vector<NamedArea>& given, const std::vector<Time>& times,
                                    const std::function<MapPoint(int)>& centre) {
  std::vector<PlacedArea> placed;
  for (const NamedArea& area : with_standard_areas(given))
    placed.push_back(
        {area, area.at && !times.empty() ? std::optional(centre_at(*area.at, times, centre)) : std::nullopt});
  return placed;
}

std::uint64_t hash_of(const std::vector<NamedArea>& areas, std::optional<double> winding_cut) {
  Hash hash;
  for (const NamedArea& area : areas) hash.add(area_json(area));
  if (winding_cut) hash.add(fmt::format("winding {}", *winding_cut));
  return areas.empty() && !winding_cut ? 0 : hash.value();
}

std::string outside_warning(const NamedArea& area, const RecordInfo& info) {
  const Frame frame = info.frame.unpadded(info.padding);
  if (const auto side = long_side(area.area.polygon); side && frame.geometry() == Geometry::Spherical)
    return fmt::format(
        "the area '{}' holds no cell of the patch, so it has no budget; its edge from ({:g}, {:g}) to ({:g}, "
        "{:g}) spans 180 degrees "
        "of longitude or more, and so is drawn the short way round; add corners along that edge, or give lon "
        "and lat limits",
        area.name, (*side)[0].x, (*side)[0].y, (*side)[1].x, (*side)[1].y);
  return fmt::format(
      "the area '{}' lies outside the patch, so it has no budget; the patch reaches from {:.6g} to {:.6g} in "
      "lon and from "
      "{:.6g} to {:.6g} in lat, in {}; correct budget.areas",
      area.name, frame.x(0), frame.x(frame.cells().cols), frame.y(0), frame.y(frame.cells().rows),
      frame.geometry() == Geometry::Spherical ? "degrees" : "km");
}

void add_sample(AreaFigures& samples, const std::vector<PlacedArea>& areas, const RecordInfo& info,
                const Solution& sample) {
  const FluxMaps maps(info.frame.patch(), sample);
  samples.resize(areas.size());
  for (std::size_t n = 0; n < areas.size(); ++n) {
    const RateTotals totals = maps.totals(of_polarity(areas[n].area, areas[n].outline(info), maps.b().r));
    for (const Total* total : totals_with_errors()) samples[n].push_back(totals.at(total));
  }
}

Header uncertainty_keywords(const std::vector<PlacedArea>& areas, const RecordInfo& info,
                            const FluxMaps& maps, const Decomposition& decomposition,
                            BoundaryField boundary) {
  const Totals& totals = totals_with_errors();
  const std::size_t count = totals.size() * areas.size();
  std::vector<Deviation> all;
  CellVector whole;
  // A few at a time, so that memory does not grow with the number of areas.
  constexpr std::size_t kAtOnce = 16;
  for (std::size_t first = 0; first < count; first += kAtOnce) {
    const std::vector<Deviation> found = maps.solution().uncertainty->deviations(
        decomposition, static_cast<int>(std::min(kAtOnce, count - first)), [&](int k) -> CellVector {
          const std::size_t n = (first + k) % areas.size();
          if (n == 0) whole = totals[(first + k) / areas.size()]->weights(maps, decomposition, boundary);
          const Mask<Cell> cells = of_polarity(areas[n].area, areas[n].outline(info), maps.b().r);
          return {masked(whole.lon, cells), masked(whole.lat, cells)};
        });
    all.insert(all.end(), found.begin(), found.end());
  }
  Header header;
  for (const auto& [key, part] : {std::pair(kDeviationsKey, &Deviation::whole),
                                  {kLastingKey, &Deviation::lasting},
                                  {kSharedKey, &Deviation::shared}}) {
    AreaFigures figures(areas.size());
    for (std::size_t k = 0; k < all.size(); ++k) figures[k % areas.size()].push_back(all[k].*part);
    header.merge(area_keywords(areas, key, figures));
  }
  return header;
}

Header area_keywords(const std::vector<PlacedArea>& areas, const char* key, const AreaFigures& figures) {
  Header header;
  for (std::size_t n = kStandardAreas; n < areas.size(); ++n)
    header.set(fmt::format("AREA{}", n), area_json(areas[n]));
  std::vector<std::string> names;
  for (const Total* total : totals_with_errors()) names.emplace_back(total->name);
  if (!figures.empty()) header.set("ARNAMES", join(names, " "));
  for (std::size_t n = 0; n < figures.size(); ++n)
    header.set(fmt::format("{}{}", key, n), fmt::format("{:.9g}", fmt::join(figures[n], " ")));
  return header;
}

std::vector<NamedArea> stored_areas(const Header& header) {
  std::vector<NamedArea> areas;
  for (int n = kStandardAreas; const auto text = header.text("AREA" + std::to_string(n)); ++n) {
    const auto area = parse_area(*text);
    if (!area) break;
    areas.push_back(*area);
  }
  return areas;
}

std::optional<int> stored_place(const Header& header, const NamedArea& area) {
  static const std::vector<NamedArea> kStandard = with_standard_areas({});
  if (const auto found = std::find(kStandard.begin(), kStandard.end(), area); found != kStandard.end())
    return found - kStandard.begin();
  const std::string json = area_json(area);
  for (int n = kStandardAreas; const auto text = header.text(fmt::format("AREA{}", n)); ++n) {
    if (text == json) return n;
  }
  return {};
}

NamedFigures stored_figures(const Header& header, const char* key, const NamedArea& area) {
  const auto place = stored_place(header, area);
  const auto text = place ? header.text(key + std::to_string(*place)) : std::nullopt;
  if (!text) return {};
  const std::vector<std::string> names = split(header.text("ARNAMES").value_or(""), ' ');
  const std::vector<std::string> words = split(*text, ' ');
  if (names.empty() || words.size() % names.size() != 0) return {};
  NamedFigures figures;
  for (std::size_t k = 0; k < words.size(); ++k) {
    const auto number = parse_number(words[k]);
    if (!number) return {};
    figures[names[k % names.size()]].push_back(*number);
  }
  return figures;
}

}  // namespace poynting
