#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "report/history.hpp"

namespace poynting {
namespace {

std::string number_cell(std::optional<double> value) { return value ? fmt::format("{}", *value) : ""; }

/// A leading apostrophe keeps a spreadsheet from running text from a header as a formula.
std::string text_cell(const std::string& text) {
  std::string cell = text.find_first_of("=+-@") == 0 ? "'" : "";
  for (const char c : printable(text)) cell.append(c == '"' ? 2 : 1, c);
  return cell.find_first_of(",\";") == std::string::npos ? cell : '"' + cell + '"';
}

std::string budget_cells(const Budget& budget) {
  return fmt::format("{},{},{},{}", budget.rate, number_cell(budget.rate_error), budget.integral,
                     number_cell(budget.integral_error));
}

const char* gap_cell(const Interval& interval) {
  if (interval.gap != 0) return interval.gap > 0 ? "gap" : "overlap";
  return interval.bridged ? "bridged" : "";
}

}  // namespace

std::string format_csv(const History& history) {
  const auto& intervals = history.intervals;
  const bool potential = std::any_of(intervals.begin(), intervals.end(),
                                     [](auto& interval) { return interval.potential_energy.has_value(); });
  std::string csv =
      "t_rec,time_utc,interval_s,gap,gap_before_s,unsigned_flux_Mx,net_flux_Mx,"
      "energy_rate_erg_s,energy_rate_err_erg_s,energy_erg,energy_err_erg,"
      "helicity_rate_Mx2_s,helicity_rate_err_Mx2_s,helicity_Mx2,helicity_err_Mx2,terms,quality";
  csv += potential ? ",potential_energy_erg,free_energy_erg,method" : ",method";
  const auto with_parts =
      std::find_if(intervals.begin(), intervals.end(), [](auto& row) { return !row.parts.empty(); });
  const std::size_t parts = with_parts == intervals.end() ? 0 : with_parts->parts.size();
  for (std::size_t k = 0; k < parts; ++k) csv += "," + with_parts->parts[k].first;
  const bool posterior = std::any_of(intervals.begin(), intervals.end(),
                                     [](auto& row) { return row.energy.rate_uncertainty.has_value(); });
  if (posterior) csv += ",energy_rate_unc_erg_s,energy_unc_erg,helicity_rate_unc_Mx2_s,helicity_unc_Mx2";
  csv += "\n";
  for (const Interval& row : intervals) {
    csv += fmt::format("{},{},{},{},{},{},{},{},{},{},{}", jsoc_time(row.t_rec),
                       iso_time(midway(row.start, row.end)), row.seconds(), gap_cell(row), row.gap,
                       row.unsigned_flux, row.net_flux, budget_cells(row.energy), budget_cells(row.helicity),
                       text_cell(row.terms), row.quality);
    if (potential)
      csv += fmt::format(",{},{}", number_cell(row.potential_energy), number_cell(row.free_energy));
    csv += "," + text_cell(history.method);
    for (std::size_t k = 0; k < parts; ++k)
      csv += row.parts.empty() ? "," : "," + number_cell(row.parts[k].second);
    for (const Budget* budget : {&row.energy, &row.helicity}) {
      if (posterior)
        csv += "," + number_cell(budget->rate_uncertainty) + "," + number_cell(budget->integral_uncertainty);
    }
    csv += "\n";
  }
  return csv;
}

}  // namespace poynting
