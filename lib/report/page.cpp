#include "report/page.hpp"

#include <nlohmann/json.hpp>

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
constexpr const char* kStyle =
#include "page.css.inc"
    ;
constexpr const char* kScript =
#include "page.js.inc"
    ;

json or_null(std::optional<double> value) { return value ? json(*value) : json(); }

json to_json(const std::vector<ChartFigure>& figures) {
  json list = json::array();
  for (const ChartFigure& figure : figures)
    list.push_back({{"svg", draw_figure(figure, FigureFormat::Svg)},
                    {"title", figure.title},
                    {"start", figure.axis.whole.start - Time{}},
                    {"end", figure.axis.whole.end - Time{}}});
  return list;
}

json to_json(const Interval& row) {
  return {{"pictures", row.pictures},
          {"time", jsoc_time(row.t_rec)},
          {"middle", midway(row.start, row.end) - Time{}},
          {"terms", row.terms},
          {"energyRate", {row[totals::kEnergy].rate, or_null(row[totals::kEnergy].rate_band())}},
          {"checks", row.checks}};
}

constexpr std::array kShownRates{&totals::kOpenHelicity, &totals::kFreeEnergy, &totals::kEnergy,
                                 &totals::kHelicity};

json to_json(const Comparison& comparison) {
  json runs = json::array();
  for (std::size_t k = 0; k < comparison.histories.size(); ++k) {
    json& run = runs.emplace_back(json{{"label", comparison.histories[k]->label}});
    for (const Total* rate : kShownRates) {
      const Agreement agreement = comparison.agreement(k, *rate);
      run["rates"].push_back({agreement.total, or_null(agreement.ratio), or_null(agreement.rms_difference)});
    }
  }
  return {{"csv", comparison.csv_name()},
          {"intervals", comparison.common.size()},
          {"runs", runs},
          {"differences", comparison.differences()},
          {"figures", to_json(figures_of(comparison))}};
}

/// The sums at the end of the series, each with its band.
json totals_by_area(const History& history) {
  json areas = json::array();
  for (std::size_t k = 0; k <= history.areas.size(); ++k) {
    json& area = areas.emplace_back(json{{"name", k == 0 ? "whole patch" : history.areas[k - 1]}});
    for (const Total* rate : kShownRates) {
      const Budget& budget = history.intervals.back().areas[k].rates.at(rate);
      area["sums"].push_back({budget.integral, or_null(budget.integral_band())});
    }
  }
  return areas;
}

json to_json(const History& history, double mean_seconds) {
  double missing = 0;
  for (const Interval& interval : history.intervals) missing += std::max(interval.gap, 0.0);
  std::vector<std::string> warnings = history.warnings;
  warnings.insert(warnings.end(), history.logged_warnings.begin(), history.logged_warnings.end());
  json region{{"number", history.number},
              {"method", history.method},
              {"label", history.label},
              {"seconds", history.intervals.back().end - history.intervals[0].start},
              {"missing", missing},
              {"csv", history.file_name("rates", "csv")},
              {"areasCsv", history.file_name("areas", "csv")},
              {"totals", totals_by_area(history)},
              {"figures", to_json(figures_of(history, mean_seconds))},
              {"warnings", once_for_each_kind(warnings)}};
  for (const Interval& interval : history.intervals) region["rows"].push_back(to_json(interval));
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

/// Without a literal "<", no text from a header can end the script element that holds it.
std::string embeddable(const json& data) {
  std::string text;
  for (const char c : data.dump(-1, ' ', true, json::error_handler_t::replace))
    text += c == '<' ? std::string_view("\\u003c") : std::string_view(&c, 1);
  return text;
}

}  // namespace

std::string format_page(const std::vector<History>& regions, const std::vector<TraceSummary>& traces,
                        const std::vector<std::string>& warnings, double mean_seconds) {
  json data{{"version", kVersion},
            {"warnings", once_for_each_kind(warnings)},
            {"regions", json::array()},
            {"traces", json::array()}};
  for (const TraceSummary& trace : traces)
    data["traces"].push_back({{"pictures", trace.pictures},
                              {"time", jsoc_time(trace.time)},
                              {"openFlux", trace.open_flux},
                              {"warnings", trace.warnings}});
  data["axis"] = {kChartLeft, kChartRight};
  for (const History& history : regions) data["regions"].push_back(to_json(history, mean_seconds));
  data["comparisons"] = json::object();
  for (const Comparison& comparison : compare_runs(regions))
    data["comparisons"][std::to_string(comparison.histories[0]->number)] = to_json(comparison);
  std::string page = kHtml;
  const auto fill = [&](std::string_view slot, const std::string& text) {
    page.replace(page.find(slot), slot.size(), text);
  };
  fill("/*style*/", kStyle);
  fill("/*script*/", kScript);
  fill("/*data*/", embeddable(data));
  return page;
}

}  // namespace poynting
