#include "report/page.hpp"

#include <nlohmann/json.hpp>

#include <fmt/ranges.h>
#include <algorithm>

#include "base/version.hpp"
#include "record/like_warnings.hpp"
#include "report/figures.hpp"

namespace poynting {
namespace {

using nlohmann::json;

constexpr const char* kHtml =
#include "index.html.inc"
    ;
constexpr const char* kElementsScript =
#include "elements.js.inc"
    ;
constexpr const char* kStyle =
#include "page.css.inc"
    ;
constexpr const char* kScript =
#include "page.js.inc"
    ;

constexpr const char* kMapsScript =
#include "maps.js.inc"
    ;
constexpr const char* kOverviewScript =
#include "overview.js.inc"
    ;

json or_null(std::optional<double> value) { return value ? json(*value) : json(); }

/// `stem` gives the name that a figure's file has.
json to_json(const std::vector<ChartFigure>& figures,
             const std::function<std::string(const std::string&)>& stem) {
  json list = json::array();
  for (const ChartFigure& figure : figures)
    list.push_back({{"svg", draw_figure(figure, FigureFormat::Svg)},
                    {"title", figure.title},
                    {"stem", stem(figure.name)},
                    {"table", figure.table},
                    {"start", figure.axis.whole.start - Time{}},
                    {"end", figure.axis.whole.end - Time{}}});
  return list;
}

std::string css_colour(Colour colour) { return fmt::format("#{:06x}", rgb_of(colour)); }

json to_json(const MapLegend& legend) {
  const MapPicture& kind = legend.kind;
  const ScaledUnit unit(kind.limit, kind.unit);
  json map{{"name", legend.name}, {"title", kind.title}, {"unit", unit.name}};
  for (const double fraction : {1.0, 0.5, 0.0, -0.5, -1.0}) {
    map["colours"].push_back(css_colour(colour_at(kind.palette, fraction)));
    map["labels"].push_back(unit.label(fraction * kind.limit));
  }
  if (!kind.arrows.unit.empty()) map["arrow"] = fmt::format("{:g} {}", kind.arrows.limit, kind.arrows.unit);
  if (kind.br_level > 0)
    map["contours"] = json::array(
        {json::array({css_colour(kPositivePen.colour), fmt::format("Br = +{:g} G", kind.br_level)}),
         json::array({css_colour(kNegativePen.colour), fmt::format("−{:g} G", kind.br_level)})});
  return map;
}

json to_json(const Interval& row) {
  return {{"pictures", row.pictures},
          {"time", jsoc_time(row.t_rec)},
          {"middle", midway(row.start, row.end) - Time{}},
          {"terms", row.terms},
          {"energyRate", {row[totals::kEnergy].rate, or_null(row[totals::kEnergy].rate_band())}},
          {"checks", row.checks},
          {"layout", row.layout}};
}

json headings_of(const Totals& shown) {
  json headings = json::array();
  for (const Total* total : shown)
    headings.push_back(fmt::format("{}, {}", total->title, total->unit.printed));
  return headings;
}

/// Those of the charted totals that pass the test.
Totals shown_totals(const std::function<bool(const Total*)>& has) {
  Totals shown = charted_totals();
  std::erase_if(shown, [&](const Total* total) { return !has(total); });
  return shown;
}

json sums_of(const std::map<const Total*, Budget>& rates, const Totals& shown) {
  json sums = json::array();
  for (const Total* total : shown) {
    const Budget budget = rates.contains(total) ? rates.at(total) : Budget{.integral = NAN};
    sums.push_back({budget.integral, or_null(budget.integral_band())});
  }
  return sums;
}

json to_json(const Comparison& comparison, const PageOptions& options) {
  const Totals shown = shown_totals([](const Total* total) { return total->weights != nullptr; });
  json runs = json::array();
  for (const std::size_t k : comparison.order) {
    json& run = runs.emplace_back(json{{"label", comparison.histories[k]->shown_label}});
    for (const Total* rate : shown) {
      const Agreement agreement = comparison.agreement(k, *rate);
      run["rates"].push_back({agreement.total, or_null(agreement.ratio), or_null(agreement.rms_difference)});
    }
  }
  return {{"csv", comparison.csv_name()},
          {"intervals", comparison.common.size()},
          {"runs", runs},
          {"headings", headings_of(shown)},
          {"differences", comparison.differences(options.default_settings)},
          {"figures", to_json(figures_of(comparison),
                              [&](const std::string& name) { return comparison.file_name(name); })}};
}

/// The sums at the end of the series, each with its band.
json totals_by_area(const History& history) {
  const std::vector<AreaBudget>& last = history.intervals.back().areas;
  const Totals shown = shown_totals([&](const Total* total) { return last[0].rates.contains(total); });
  json areas = json::array();
  for (std::size_t k = 0; k < last.size(); ++k)
    areas.push_back(
        {{"name", k == 0 ? "whole patch" : history.areas[k - 1]}, {"sums", sums_of(last[k].rates, shown)}});
  return {{"headings", headings_of(shown)}, {"areas", areas}};
}

json to_json(const History& history, double mean_seconds) {
  double missing = 0;
  for (const Interval& interval : history.intervals) missing += std::max(interval.gap, 0.0);
  std::vector<std::string> warnings = history.warnings;
  warnings.insert(warnings.end(), history.logged_warnings.begin(), history.logged_warnings.end());
  json region{
      {"number", history.number},
      {"method", history.method},
      {"label", history.label},
      {"subject", history.subject()},
      {"windingCut", or_null(history.winding_cut)},
      {"flares", json::array()},
      {"seconds", history.intervals.back().end - history.intervals[0].start},
      {"missing", std::max(missing - history.failed_seconds({history.start(), history.end()}), 0.0)},
      {"csv", history.file_name("rates", "csv")},
      {"areasCsv", history.file_name("areas", "csv")},
      {"totals", totals_by_area(history)},
      {"figures", to_json(figures_of(history, mean_seconds),
                          [&](const std::string& name) { return history.file_name("figure", name); })},
      {"flat", !history.intervals[0].lat.has_value()},
      {"warnings", once_for_each_kind(warnings)}};
  for (const Interval& interval : history.intervals) region["rows"].push_back(to_json(interval));
  for (const Flare& flare : history.flares)
    region["flares"].push_back({iso_time(flare.peak), flare.goes_class, flare.everywhere});
  region["leftOutCsv"] = history.file_name("left_out", "csv");
  region["leftOut"] = json::array();
  for (const auto& [time, omission] : history.left_out)
    region["leftOut"].push_back(json::array({jsoc_time(time), name_of(omission)}));
  region["recipes"] = json::array();
  for (const auto& steps : history.recipes) {
    json method = json::array();
    for (const Step& step : steps)
      method.push_back({{"procedure", step.procedure}, {"parameters", step.parameters}});
    region["recipes"].push_back(method);
  }
  return region;
}

json overview_of(const std::vector<RegionSummary>& regions) {
  const Totals shown = shown_totals([&](const Total* total) {
    return std::any_of(regions.begin(), regions.end(),
                       [&](const RegionSummary& region) { return region.sums.contains(total); });
  });
  json rows = json::array();
  for (const RegionSummary& region : regions)
    rows.push_back({{"number", region.number},
                    {"label", region.label},
                    {"shown", region.shown_label},
                    {"title", region.names.title(region.number)},
                    {"harp", region.names.harp},
                    {"start", iso_time(region.start).substr(0, 16)},
                    {"hours", (region.end - region.start) / 3600},
                    {"coverage", region.coverage},
                    {"lat", or_null(region.lat)},
                    {"flux", region.peak_flux},
                    {"sums", sums_of(region.sums, shown)},
                    {"flares", region.flares},
                    {"largest", {region.largest_flare.goes_class, region.largest_flare.peak_flux}}});
  return {{"headings", headings_of(shown)}, {"rows", rows}};
}

/// Without a literal "<", no text from a header can end the script element that holds it.
std::string embeddable(const json& data) {
  std::string text;
  for (const char c : data.dump(-1, ' ', true, json::error_handler_t::replace))
    text += c == '<' ? std::string_view("\\u003c") : std::string_view(&c, 1);
  return text;
}

}  // namespace

std::string picture_file(const std::string& record, const std::string& name) {
  return fmt::format("page/{}.{}.png", record, name);
}

std::string region_data(const std::vector<History>& runs, const PageOptions& options) {
  json data{{"runs", json::array()}};
  for (std::size_t k = 0; k < runs.size(); ++k) {
    data["runs"].push_back(to_json(runs[k], options.mean_seconds));
    data["runs"].back()["mapFigures"] = options.map_figures.at(k);
  }
  for (const MapLegend& legend : options.maps) data["maps"].push_back(to_json(legend));
  data["formats"] = json::array();
  for (const FigureFormat format : options.formats) data["formats"].push_back(ending_of(format));
  if (const auto comparison = compare_runs(runs)) data["comparison"] = to_json(*comparison, options);
  return embeddable(data);
}

std::pair<std::string, std::string> region_script(int number, const std::string& data) {
  // A browser lets a page on the disk load scripts, but no other files.
  return {fmt::format("page/region.{}.js", number), fmt::format("regionLoaded({}, {});\n", number, data)};
}

std::string format_page(const PageContent& content) {
  json data{{"version", kVersion},
            {"warnings", once_for_each_kind(content.warnings)},
            {"overview", overview_of(content.regions)},
            {"hasFlares", content.has_flares},
            {"axis", {kChartLeft, kChartRight}},
            {"traces", json::array()}};
  for (const TraceSummary& trace : content.traces)
    data["traces"].push_back({{"pictures", trace.pictures},
                              {"time", jsoc_time(trace.time)},
                              {"openFlux", trace.open_flux},
                              {"warnings", trace.warnings}});
  std::string page = kHtml;
  const auto fill = [&](std::string_view slot, const std::string& text) {
    page.replace(page.find(slot), slot.size(), text);
  };
  fill("/*style*/", kStyle);
  fill("/*script*/", fmt::format("{}{}{}{}", kElementsScript, kOverviewScript, kMapsScript, kScript));
  // From the end, so that no text from a header is taken for a slot.
  fill("/*region*/", content.only_region.empty() ? "null" : content.only_region);
  fill("/*data*/", embeddable(data));
  return page;
}

}  // namespace poynting
