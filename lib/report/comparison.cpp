#include "report/comparison.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include <algorithm>

#include "base/angles.hpp"
#include "base/text.hpp"

namespace poynting {

namespace {

/// The values that each setting had, by key.
using SettingValues = std::map<std::string, std::set<std::string>>;

void add_settings(const std::string& text, SettingValues& values) {
  const auto groups = nlohmann::json::parse(text, nullptr, false);
  if (!groups.is_object()) return;
  for (const auto& [group, content] : groups.items()) {
    if (!content.is_object()) values[group].insert(content.dump());
    if (!content.is_object()) continue;
    for (const auto& [key, value] : content.items())
      values[fmt::format("{}.{}", group, key)].insert(value.dump());
  }
}

SettingValues settings_in(const History& history) {
  SettingValues values{{"method", {history.method}}};
  for (const auto& steps : history.recipes) {
    for (const Step& step : steps) add_settings(step.parameters, values);
  }
  if (history.winding_cut)
    values["budget.winding_br_min"].insert(nlohmann::json(*history.winding_cut).dump());
  values.erase("inversion.method");
  return values;
}

}  // namespace

std::map<std::string, std::vector<std::string>> Comparison::differences(const std::string& defaults) const {
  SettingValues usual;
  add_settings(defaults, usual);
  std::map<std::string, std::vector<std::string>> table;
  for (std::size_t k = 0; k < histories.size(); ++k) {
    for (const auto& [key, values] : settings_in(*histories[order[k]])) {
      table[key].resize(histories.size());
      table[key][k] = join({values.begin(), values.end()}, " or ");
    }
  }
  // A setting that only some runs have is no difference while it has its default.
  std::erase_if(table, [&](const auto& entry) {
    std::set<std::string> values(entry.second.begin(), entry.second.end());
    if (values.erase("") > 0) values.insert(usual[entry.first].begin(), usual[entry.first].end());
    return values.size() == 1;
  });
  return table;
}

Agreement Comparison::agreement(std::size_t run, const Total& quantity) const {
  Agreement result;
  double first_total = 0;
  double first_squares = 0;
  double differences = 0;
  for (const auto& rows : common) {
    const double rate = (*rows[run])[quantity].rate;
    const double first = (*rows[order[0]])[quantity].rate;
    result.total += rate * rows[0]->seconds();
    first_total += first * rows[0]->seconds();
    first_squares += square(first);
    differences += square(rate - first);
  }
  if (first_total != 0) result.ratio = result.total / first_total;
  if (first_squares > 0) result.rms_difference = std::sqrt(differences / first_squares);
  return result;
}

std::string Comparison::csv() const {
  std::vector<std::pair<std::size_t, const Total*>> columns;
  // In pairs, so that the columns of earlier versions keep their places.
  const Totals& compared = totals_with_errors();
  for (std::size_t first = 0; first < compared.size(); first += 2) {
    for (std::size_t run = 0; run < histories.size(); ++run) {
      for (std::size_t k = first; k < std::min(first + 2, compared.size()); ++k)
        columns.emplace_back(run, compared[k]);
    }
  }
  std::string text = "t_rec,interval_s";
  for (const auto& [run, total] : columns)
    text += fmt::format(",{0}_{1},{0}_{2}", histories[run]->label, total->rate_column(), total->sum_column());
  std::vector<double> sums(columns.size());
  for (const auto& rows : common) {
    text += fmt::format("\n{},{}", jsoc_time(rows[0]->t_rec), rows[0]->seconds());
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const double rate = (*rows[columns[k].first])[*columns[k].second].rate;
      sums[k] += rate * rows[0]->seconds();
      text += fmt::format(",{},{}", rate, sums[k]);
    }
  }
  return text + "\n";
}

std::optional<Comparison> compare_runs(const std::vector<History>& histories) {
  if (histories.size() < 2) return {};
  Comparison comparison;
  std::map<std::pair<Time, Time>, std::vector<const Interval*>> spans;
  for (const History& history : histories) {
    comparison.order.push_back(comparison.histories.size());
    comparison.histories.push_back(&history);
    for (const Interval& interval : history.intervals) {
      if (interval.gap >= 0) spans[{interval.start, interval.end}].push_back(&interval);
    }
  }
  std::stable_sort(comparison.order.begin(), comparison.order.end(),
                   [&](std::size_t a, std::size_t b) { return histories[a].place < histories[b].place; });
  for (auto& [span, rows] : spans) {
    if (rows.size() == histories.size()) comparison.common.push_back(std::move(rows));
  }
  return comparison;
}

}  // namespace poynting
