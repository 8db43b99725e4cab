#include "report/csv.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "base/text.hpp"

namespace poynting {
namespace {

using namespace totals;

/// Which histories have a column.
struct Presence {
  std::string when = {};  ///< Completes "only with".
  std::function<bool(const Interval&)> in_row =
      {};  ///< One such row is enough. Empty if all histories have it.
};

struct Column {
  using Cells = std::function<std::string(const History&, const Interval&, const AreaBudget&)>;

  std::string name;
  std::string meaning;
  Cells cell;
  Presence presence = {};
};

const char* gap_cell(const Interval& interval) {
  if (interval.gap != 0) return interval.gap > 0 ? "gap" : "overlap";
  return interval.bridged ? "bridged" : "";
}

Presence presence_of(const Total& total) {
  return {std::string(total.when),
          [&total](const Interval& row) { return row.areas[0].rates.contains(&total); }};
}

/// Columns keep their places from version to version, so a new one goes to the end.
class ColumnList {
 public:
  ColumnList() {
    add_text("t_rec", "The middle of the record's interval",
             [](const Interval& row) { return jsoc_time(row.t_rec); });
    add_text("time_utc", "The same by T_OBS, in UTC",
             [](const Interval& row) { return iso_time(midway(row.start, row.end)); });
    add_number("interval_s", "The length of the interval", &Interval::seconds);
    add_text("gap",
             "`gap` if time is missing before it, `bridged` if its pair spans a gap, `overlap` if it is not "
             "summed",
             gap_cell);
    add_number("gap_before_s", "The missing time", &Interval::gap);
    add_of_area("unsigned_flux_Mx", "The unsigned flux of the mean Br, without the mask",
                &AreaBudget::unsigned_flux);
    add_of_area("net_flux_Mx", "Its net flux", &AreaBudget::net_flux);
    add_total(kEnergy);
    add_total(kHelicity);
    add_text("terms", "PDFITERM", [](const Interval& row) { return text_cell(row.terms); });
    add_text("quality", "QUALITY", [](const Interval& row) { return std::to_string(row.quality); });
    const Presence potential{"potential records",
                             [](const Interval& row) { return row.potential_energy.has_value(); }};
    add_number("potential_energy_erg",
               "EPOTVOL, which depends on the box. `free_energy_erg` then follows it.",
               &Interval::potential_energy, potential);
    add_sum(kFreeEnergy, potential);
    columns.push_back({"method", "INVMETH",
                       [](const History& history, const Interval& /*row*/, const AreaBudget& /*area*/) {
                         return text_cell(history.method);
                       }});
    const Totals parts{&kEnergyEmergence, &kEnergyShear,   &kHelicityEmergence, &kHelicityShear,
                       &kHelicityTheta,   &kOpenEmergence, &kOpenShear,         &kOpenTheta};
    for (const Total* part : parts) add_rate(*part);
    add_total(kOpenHelicity);
    add_total(kFreeEnergy);
    for (const Total* part : parts) add_sum(*part, presence_of(*part));
    add_of_area("helicity_over_flux_squared",
                "The open helicity so far, over the square of half the unsigned flux",
                &AreaBudget::helicity_over_flux_squared);
    add_number("view_angle_deg", "The angle of the patch's centre from disc centre", &Interval::view_angle);
    for (const Total* total : {&kEnergy, &kHelicity, &kOpenHelicity, &kFreeEnergy}) add_uncertainty(*total);
    add_number("lon_deg", "The Stonyhurst longitude of the patch's centre", &Interval::lon);
    add_number("lat_deg", "Its latitude", &Interval::lat);
    for (const Total* total : all_totals()) {
      add_total(*total);
      add_uncertainty(*total);
    }
  }

  /// A name can stand twice. The first that a history has counts.
  std::vector<Column> columns;

 private:
  void add_text(std::string name, std::string meaning,
                const std::function<std::string(const Interval&)>& cell, Presence presence = {}) {
    columns.push_back({std::move(name), std::move(meaning),
                       [cell](const History& /*history*/, const Interval& row, const AreaBudget& /*area*/) {
                         return cell(row);
                       },
                       std::move(presence)});
  }
  void add_number(std::string name, std::string meaning,
                  const std::function<std::optional<double>(const Interval&)>& value,
                  Presence presence = {}) {
    add_text(
        std::move(name), std::move(meaning), [value](const Interval& row) { return number_cell(value(row)); },
        std::move(presence));
  }
  void add_of_area(std::string name, std::string meaning,
                   const std::function<std::optional<double>(const AreaBudget&)>& value,
                   Presence presence = {}) {
    columns.push_back({std::move(name), std::move(meaning),
                       [value](const History& /*history*/, const Interval& /*row*/, const AreaBudget& area) {
                         return number_cell(value(area));
                       },
                       std::move(presence)});
  }
  template <class T>
  void add_of_total(const std::string& name, const std::string& meaning, const Total& total,
                    T Budget::*member, const Presence& presence) {
    add_of_area(
        name, meaning,
        [&total, member](const AreaBudget& area) -> std::optional<double> {
          const auto found = area.rates.find(&total);
          if (found == area.rates.end()) return {};
          return found->second.*member;
        },
        presence);
  }
  void add_rate(const Total& total) {
    add_of_total(total.rate_column(), fmt::format("{}: its rate", total.meaning), total, &Budget::rate,
                 presence_of(total));
  }
  void add_sum(const Total& total, const Presence& presence) {
    add_of_total(total.sum_column(), fmt::format("{}: its running sum", total.meaning), total,
                 &Budget::integral, presence);
  }
  void add_total(const Total& total) {
    const bool has_errors = total.weights != nullptr;
    add_rate(total);
    if (has_errors)
      add_of_total(total.rate_column("_err"), "That rate's error from noise", total, &Budget::rate_error, {});
    add_sum(total, presence_of(total));
    if (has_errors)
      add_of_total(total.sum_column("_err"), "That sum's error from noise", total, &Budget::integral_error,
                   {});
  }
  void add_uncertainty(const Total& total) {
    if (total.weights == nullptr) return;
    const Presence fitted{"`fit`",
                          [](const Interval& row) { return row[kEnergy].rate_uncertainty.has_value(); }};
    add_of_total(total.rate_column("_unc"), fmt::format("The uncertainty of `{}`", total.rate_column()),
                 total, &Budget::rate_uncertainty, fitted);
    add_of_total(total.sum_column("_unc"), fmt::format("The uncertainty of `{}`", total.sum_column()), total,
                 &Budget::integral_uncertainty, fitted);
  }
};

/// Those that `has` accepts, each name once.
std::vector<Column> columns_where(const std::function<bool(const Column&)>& has) {
  static const ColumnList kList;
  std::vector<Column> chosen;
  std::set<std::string_view> names;
  for (const Column& column : kList.columns) {
    if (has(column) && names.insert(column.name).second) chosen.push_back(column);
  }
  return chosen;
}

Column keyword_column(const std::string& name) {
  return {name, "", [name](const History& /*history*/, const Interval& row, const AreaBudget& /*area*/) {
            for (const auto& [key, value] : row.keywords) {
              if (key != name || !value) continue;
              return std::holds_alternative<double>(*value) ? number_cell(std::get<double>(*value))
                                                            : text_cell(std::get<std::string>(*value));
            }
            return std::string();
          }};
}

class RateTable {
 public:
  explicit RateTable(const History& history)
      : history_(history), columns_(columns_where([&](const Column& column) {
          return !column.presence.in_row ||
                 std::any_of(history.intervals.begin(), history.intervals.end(), column.presence.in_row);
        })) {
    std::set<std::string> names;
    for (const Interval& row : history.intervals) {
      for (const KeptKeyword& keyword : row.keywords) {
        if (names.insert(keyword.name).second) columns_.push_back(keyword_column(keyword.name));
      }
    }
  }

  std::string head() const {
    std::string text;
    for (const Column& column : columns_) text += text_cell(column.name) + ",";
    text.back() = '\n';
    return text;
  }

  std::string rows(std::size_t area, const std::string& prefix) const {
    std::string text;
    for (const Interval& row : history_.intervals) {
      text += prefix;
      for (const Column& column : columns_)
        text.append(column.cell(history_, row, row.areas[area])).push_back(',');
      text.back() = '\n';
    }
    return text;
  }

 private:
  const History& history_;
  std::vector<Column> columns_;
};

}  // namespace

std::string number_cell(std::optional<double> value) {
  return value && !std::isnan(*value) ? fmt::format(FMT_COMPILE("{}"), *value) : "";
}

/// A leading apostrophe keeps a spreadsheet from running text from a header as a formula.
std::string text_cell(const std::string& text) {
  std::string cell = text.find_first_of("=+-@") == 0 ? "'" : "";
  for (const char c : printable(text)) cell.append(c == '"' ? 2 : 1, c);
  return cell.find_first_of(",\";") == std::string::npos ? cell : '"' + cell + '"';
}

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

std::string columns_table() {
  const auto is_usual_place = [](const Column& column) {
    return column.name != kFreeEnergy.sum_column() || column.presence.when.empty();
  };
  std::string table = "| Column | Meaning | Only with |\n|---|---|---|\n";
  for (const Column& column : columns_where(is_usual_place))
    table += fmt::format("| `{}` | {} | {} |\n", column.name, column.meaning, column.presence.when);
  return table + "| `USFLUX`, ... | Keywords of the input: the mean of the pair | `budget.keywords` |\n";
}

}  // namespace poynting
