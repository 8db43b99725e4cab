#include "report/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/angles.hpp"

namespace poynting {

Agreement Comparison::agreement(std::size_t method, Budget Interval::*quantity) const {
  Agreement result;
  double first_total = 0;
  double first_squares = 0;
  double differences = 0;
  for (const auto& rows : common) {
    const double rate = (rows[method]->*quantity).rate;
    const double first = (rows[0]->*quantity).rate;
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
  std::string text = "t_rec,interval_s";
  for (const History* history : histories)
    text += fmt::format(",{0}_energy_rate_erg_s,{0}_energy_erg,{0}_helicity_rate_Mx2_s,{0}_helicity_Mx2",
                        history->method);
  std::vector<std::pair<double, double>> sums(histories.size());
  for (const auto& rows : common) {
    text += fmt::format("\n{},{}", jsoc_time(rows[0]->t_rec), rows[0]->seconds());
    for (std::size_t k = 0; k < rows.size(); ++k) {
      auto& [energy, helicity] = sums[k];
      energy += rows[k]->energy.rate * rows[k]->seconds();
      helicity += rows[k]->helicity.rate * rows[k]->seconds();
      text += fmt::format(",{},{},{},{}", rows[k]->energy.rate, energy, rows[k]->helicity.rate, helicity);
    }
  }
  return text + "\n";
}

std::vector<Comparison> compare_methods(const std::vector<History>& histories) {
  std::map<int, Comparison> regions;
  for (const History& history : histories) regions[history.number].histories.push_back(&history);
  std::vector<Comparison> comparisons;
  for (auto& [number, comparison] : regions) {
    if (comparison.histories.size() < 2) continue;
    std::map<std::pair<Time, Time>, std::vector<const Interval*>> spans;
    for (const History* history : comparison.histories) {
      for (const Interval& interval : history->intervals) {
        if (interval.gap >= 0) spans[{interval.start, interval.end}].push_back(&interval);
      }
    }
    for (auto& [span, rows] : spans) {
      if (rows.size() == comparison.histories.size()) comparison.common.push_back(std::move(rows));
    }
    comparisons.push_back(std::move(comparison));
  }
  return comparisons;
}

}  // namespace poynting
