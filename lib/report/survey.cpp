#include "report/survey.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <functional>

#include "base/text.hpp"
#include "report/csv.hpp"

namespace poynting {
namespace {

struct SummaryColumn {
  std::string name;
  std::function<std::string(const RegionSummary&)> cell;
};

template <class T>
SummaryColumn sum_column(const Total* total, std::string_view infix, T Budget::*member) {
  return {total->sum_column(infix), [=](const RegionSummary& region) {
            return region.sums.contains(total) ? number_cell(region.sums.at(total).*member) : "";
          }};
}

std::vector<SummaryColumn> summary_columns(const std::vector<RegionSummary>& regions, FlareColumns flares) {
  using R = const RegionSummary&;
  std::vector<SummaryColumn> columns{
      {"region", [](R region) { return std::to_string(region.number); }},
      {"run", [](R region) { return text_cell(region.label); }},
      {"harpnum", [](R region) { return region.names.harp > 0 ? std::to_string(region.names.harp) : ""; }},
      {"noaa_ars", [](R region) { return text_cell(fmt::format("{}", fmt::join(region.names.noaa, ","))); }},
      {"method", [](R region) { return text_cell(region.method); }},
      {"start_utc", [](R region) { return iso_time(region.start); }},
      {"end_utc", [](R region) { return iso_time(region.end); }},
      {"records", [](R region) { return std::to_string(region.records); }},
      {"coverage", [](R region) { return number_cell(region.coverage); }},
      {"lat_deg", [](R region) { return number_cell(region.lat); }},
      {"peak_unsigned_flux_Mx", [](R region) { return number_cell(region.peak_flux); }}};
  const bool fitted = std::any_of(regions.begin(), regions.end(), [](R region) {
    return region.sums.at(&totals::kEnergy).integral_uncertainty ||
           region.sums.at(&totals::kEnergy).rate_uncertainty;
  });
  for (const Total* total : all_totals()) {
    if (std::none_of(regions.begin(), regions.end(), [&](R region) { return region.sums.contains(total); }))
      continue;
    columns.push_back(sum_column(total, "", &Budget::integral));
    if (total->weights != nullptr) columns.push_back(sum_column(total, "_err", &Budget::integral_error));
    if (total->weights != nullptr && fitted)
      columns.push_back(sum_column(total, "_unc", &Budget::integral_uncertainty));
  }
  if (flares == FlareColumns::Without) return columns;
  columns.push_back({"flares", [](R region) { return std::to_string(region.flares); }});
  columns.push_back({"largest_flare", [](R region) { return text_cell(region.largest_flare.goes_class); }});
  return columns;
}

}  // namespace

RegionSummary::RegionSummary(const History& history)
    : number(history.number),
      label(history.label),
      shown_label(history.shown_label),
      method(history.method),
      names(history.names),
      start(history.start()),
      end(history.end()),
      records(history.intervals.size()),
      sums(history.intervals.back().areas[0].rates) {
  double missing = 0;
  for (const Interval& row : history.intervals) {
    missing += std::max(row.gap, 0.0);
    peak_flux = std::max(peak_flux, row.areas[0].unsigned_flux);
    if (row.lat) lat = lat.value_or(0) + *row.lat / static_cast<double>(records);
  }
  coverage = std::clamp(1 - missing / (end - start), 0.0, 1.0);
  for (const Flare& flare : history.flares) {
    if (flare.everywhere) continue;
    ++flares;
    if (flare.peak_flux > largest_flare.peak_flux) largest_flare = flare;
  }
}

std::string regions_csv(const std::vector<RegionSummary>& regions, FlareColumns flares) {
  const std::vector<SummaryColumn> columns = summary_columns(regions, flares);
  std::string text;
  for (const SummaryColumn& column : columns) text += column.name + ",";
  text.back() = '\n';
  for (const RegionSummary& region : regions) {
    for (const SummaryColumn& column : columns) text += column.cell(region) + ",";
    text.back() = '\n';
  }
  return text;
}

}  // namespace poynting
