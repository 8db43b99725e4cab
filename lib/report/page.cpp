#include "report/page.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>

#include "base/version.hpp"
#include "report/comparison.hpp"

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

json band(std::optional<double> uncertainty, std::optional<double> error) {
  return or_null(uncertainty ? uncertainty : error);
}

json to_json(const Interval& row, Time origin) {
  json fields{{"pictures", row.pictures},
              {"time", jsoc_time(row.t_rec)},
              {"start", row.start - origin},
              {"end", row.end - origin},
              {"gap", row.gap},
              {"terms", row.terms},
              {"unsignedFlux", row.unsigned_flux},
              {"netFlux", row.net_flux},
              {"energyRate", row.energy.rate},
              {"energyRateError", band(row.energy.rate_uncertainty, row.energy.rate_error)},
              {"energy", row.energy.integral},
              {"energyError", band(row.energy.integral_uncertainty, row.energy.integral_error)},
              {"helicityRate", row.helicity.rate},
              {"helicityRateError", band(row.helicity.rate_uncertainty, row.helicity.rate_error)},
              {"helicity", row.helicity.integral},
              {"helicityError", band(row.helicity.integral_uncertainty, row.helicity.integral_error)},
              {"potentialEnergy", or_null(row.potential_energy)},
              {"freeEnergy", or_null(row.free_energy)},
              {"checks", row.checks}};
  for (const auto& [column, rate] : row.parts) fields[column] = rate;
  return fields;
}

json to_json(const Comparison& comparison) {
  json methods = json::array();
  for (std::size_t k = 0; k < comparison.histories.size(); ++k) {
    json& method = methods.emplace_back(json{{"method", comparison.histories[k]->method}});
    for (const auto& [name, quantity] :
         {std::pair("energy", &Interval::energy), {"helicity", &Interval::helicity}}) {
      const Agreement agreement = comparison.agreement(k, quantity);
      method[name] = {agreement.total, or_null(agreement.ratio), or_null(agreement.rms_difference)};
    }
  }
  return {{"csv", comparison.csv_name()}, {"intervals", comparison.common.size()}, {"methods", methods}};
}

json to_json(const History& history, Time origin) {
  json region{{"number", history.number},
              {"method", history.method},
              {"origin", jsoc_time(origin)},
              {"csv", csv_name(history)},
              {"warnings", history.warnings}};
  for (const Interval& interval : history.intervals) region["rows"].push_back(to_json(interval, origin));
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
    text += c == '<' ? std::string("\\u003c") : std::string(1, c);
  return text;
}

}  // namespace

std::string csv_name(const History& history) {
  return "rates." + std::to_string(history.number) + history.tag + ".csv";
}

std::string format_page(const std::vector<History>& regions, const std::vector<TraceSummary>& traces,
                        const std::vector<std::string>& warnings) {
  json data{
      {"version", kVersion}, {"warnings", warnings}, {"regions", json::array()}, {"traces", json::array()}};
  for (const TraceSummary& trace : traces)
    data["traces"].push_back({{"pictures", trace.pictures},
                              {"time", jsoc_time(trace.time)},
                              {"openFlux", trace.open_flux},
                              {"warnings", trace.warnings}});
  std::map<int, Time> origins;  // The methods of one region share their axis of time.
  for (const History& history : regions) {
    Time& origin = origins.emplace(history.number, history.intervals.at(0).start).first->second;
    origin = std::min(origin, history.intervals[0].start);
  }
  for (const History& history : regions) data["regions"].push_back(to_json(history, origins[history.number]));
  data["comparisons"] = json::object();
  for (const Comparison& comparison : compare_methods(regions))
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
