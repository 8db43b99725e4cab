#include <fmt/format.h>

#include <algorithm>

#include <cmath>
#include <functional>
#include "base/text.hpp"
#include "report/history.hpp"

namespace poynting {
namespace {

std::string number_cell(std::optional<double> value) {
  return value && !std::isnan(*value) ? fmt::format("{}", *value) : "";
}

/// A leading apostrophe keeps a spreadsheet from running text from a header as a formula.
std::string text_cell(const std::string& text) {
  std::string cell = text.find_first_of("=+-@") == 0 ? "'" : "";
  for (const char c : printable(text)) cell.append(c == '"' ? 2 : 1, c);
  return cell.find_first_of(",\";") == std::string::npos ? cell : '"' + cell + '"';
}

const char* gap_cell(const Interval& interval) {
  if (interval.gap != 0) return interval.gap > 0 ? "gap" : "overlap";
  return interval.bridged ? "bridged" : "";
}

/// The columns of version 1.0.0 and 1.1.0 keep their places, so a new column goes to the end.
class RateTable {
 public:
  explicit RateTable(const History& history) : history_(history) {
    add_of_row("t_rec", [](const Interval& row) { return jsoc_time(row.t_rec); });
    add_of_row("time_utc", [](const Interval& row) { return iso_time(midway(row.start, row.end)); });
    add_of_row("interval_s", [](const Interval& row) { return number_cell(row.seconds()); });
    add_of_row("gap", gap_cell);
    add_of_row("gap_before_s", [](const Interval& row) { return number_cell(row.gap); });
    add_of_area("unsigned_flux_Mx", &AreaBudget::unsigned_flux);
    add_of_area("net_flux_Mx", &AreaBudget::net_flux);
    add_with_errors(Rate::Energy);
    add_with_errors(Rate::Helicity);
    add_of_row("terms", [](const Interval& row) { return text_cell(row.terms); });
    add_of_row("quality", [](const Interval& row) { return std::to_string(row.quality); });
    if (any_row([](const Interval& row) { return row.potential_energy.has_value(); })) {
      add_of_row("potential_energy_erg",
                 [](const Interval& row) { return number_cell(row.potential_energy); });
      add_sum(Rate::FreeEnergy);
    }
    add_of_row("method", [cell = text_cell(history.method)](const Interval& /*row*/) { return cell; });
    std::vector<Rate> parts;
    for (const auto& entry : kRateNames) {
      const Rate rate = entry.first;
      if (rate > Rate::FreeEnergy &&
          any_row([&](const Interval& row) { return row.areas[0].rates.contains(rate); }))
        parts.push_back(rate);
    }
    for (const Rate rate : parts) add_rate(rate);
    add_with_errors(Rate::OpenHelicity);
    add_with_errors(Rate::FreeEnergy);
    for (const Rate rate : parts) add_sum(rate);
    add_of_area("helicity_over_flux_squared", &AreaBudget::helicity_over_flux_squared);
    add_of_row("view_angle_deg", [](const Interval& row) { return number_cell(row.view_angle); });
    if (!any_row([](const Interval& row) { return row[Rate::Energy].rate_uncertainty.has_value(); })) return;
    for (const Rate rate : kMainRates) {
      add_of_budget(kRateNames.at(rate).rate_column("_unc"), rate, &Budget::rate_uncertainty);
      add_of_budget(kRateNames.at(rate).sum_column("_unc"), rate, &Budget::integral_uncertainty);
    }
  }

  std::string head() const { return join(names_, ",") + "\n"; }

  std::string rows(std::size_t area, const std::string& prefix) const {
    std::string text;
    for (const Interval& row : history_.intervals) {
      text += prefix;
      for (const Cells& cell : cells_) text += cell(row, row.areas[area]) + ",";
      text.back() = '\n';
    }
    return text;
  }

 private:
  using Cells = std::function<std::string(const Interval&, const AreaBudget&)>;

  bool any_row(const std::function<bool(const Interval&)>& test) const {
    return std::any_of(history_.intervals.begin(), history_.intervals.end(), test);
  }
  void add(const std::string& name, Cells cell) {
    if (std::find(names_.begin(), names_.end(), name) != names_.end()) return;
    names_.push_back(name);
    cells_.push_back(std::move(cell));
  }
  void add_of_row(const std::string& name, const std::function<std::string(const Interval&)>& cell) {
    add(name, [cell](const Interval& row, const AreaBudget& /*area*/) { return cell(row); });
  }
  void add_of_area(const std::string& name,
                   const std::function<std::optional<double>(const AreaBudget&)>& value) {
    add(name, [value](const Interval& /*row*/, const AreaBudget& area) { return number_cell(value(area)); });
  }
  void add_of_budget(const std::string& name, Rate rate,
                     const std::function<std::optional<double>(const Budget&)>& value) {
    add_of_area(name, [rate, value](const AreaBudget& area) {
      return area.rates.contains(rate) ? value(area.rates.at(rate)) : std::nullopt;
    });
  }
  void add_rate(Rate rate) { add_of_budget(kRateNames.at(rate).rate_column(), rate, &Budget::rate); }
  void add_sum(Rate rate) { add_of_budget(kRateNames.at(rate).sum_column(), rate, &Budget::integral); }
  void add_with_errors(Rate rate) {
    add_rate(rate);
    add_of_budget(kRateNames.at(rate).rate_column("_err"), rate, &Budget::rate_error);
    add_sum(rate);
    add_of_budget(kRateNames.at(rate).sum_column("_err"), rate, &Budget::integral_error);
  }

  const History& history_;
  std::vector<std::string> names_;
  std::vector<Cells> cells_;
};

}  // namespace

std::string rates_csv(const History& history) {
  const RateTable table(history);
  return table.head() + table.rows(0, "");
}

std::string left_out_csv(const History& history) {
  std::string text = "t_rec,reason\n";
  for (const auto& [time, omission] : history.left_out)
    text += fmt::format("{},{}\n", jsoc_time(time), name_of(omission));
  return text;
}

std::string areas_csv(const History& history) {
  const RateTable table(history);
  std::string text = "area," + table.head();
  for (std::size_t k = 0; k < history.areas.size(); ++k)
    text += table.rows(k + 1, text_cell(history.areas[k]) + ",");
  return text;
}

}  // namespace poynting
