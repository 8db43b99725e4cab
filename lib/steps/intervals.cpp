#include "steps/intervals.hpp"

#include "base/statistics.hpp"
#include "steps/checks.hpp"
#include "steps/input_series.hpp"
#include "steps/record_totals.hpp"

namespace poynting {
namespace {

/// Of SRTOT or HMTOT, whose keywords start with `prefix`.
void add_whole_errors(Budget& budget, const Header& header, const Header& errors, const std::string& prefix) {
  budget.rate_error = header.number(prefix + "OTERR");
  budget.rate_uncertainty = header.number(prefix + "OTUNC");
  budget.lasting_uncertainty = header.number(prefix + "OTLST");
  budget.shared_uncertainty = header.number(prefix + "OTSHR").value_or(0);
  budget.samples.clear();
  while (const auto sample = budget.rate_error
                                 ? errors.number(prefix + std::to_string(budget.samples.size() + 1))
                                 : std::nullopt)
    budget.samples.push_back(*sample);
}

void note_flaws(History& history, const Series& series, const Record& record, const Header& header,
                const Metrics& metrics) {
  const auto warn = [&](const std::string& flaw) {
    history.warnings.push_back(fmt::format("{}: {}.", jsoc_time(record.time), flaw));
  };
  if (const auto count = header.integer("NBADPIX").value_or(0); count > 0)
    warn(fmt::format("{} input pixels had no data", count));
  if (const auto count = header.integer("DOPPNPIX");
      count && *count < kFewestBiasPixels && !header.has("WARN1"))
    warn(fmt::format("the Doppler bias rests on only {} pixels", *count));
  std::set<std::string> stored = read_warnings(header);
  // The JSOC's records, and ours up to version 1.2.0, have only the bits.
  const auto names_quality = [](const std::string& text) {
    return text.find(" has QUALITY ") != std::string::npos;
  };
  if (const auto warning = std::any_of(stored.begin(), stored.end(), names_quality)
                               ? std::nullopt
                               : quality_warning(series, record))
    history.logged_warnings.push_back(*warning);
  for (const char* key : {"OLDWARN", "DOPPNOTE"}) {
    if (const auto note = header.text(key)) stored.insert(*note);
  }
  for (const std::string& warning : stored) history.warnings.push_back(warning + ".");
  for (const std::string& failure : failed_checks(metrics)) warn(failure);
}

void note_recipe(History& history, const Record& record, const Header& header) {
  const std::vector<Step> steps = read_steps(header);
  if (std::find(history.recipes.begin(), history.recipes.end(), steps) == history.recipes.end()) {
    if (!history.recipes.empty())
      history.logged_warnings.push_back(
          fmt::format("region {} at {} was made with other settings than the records before it, and the "
                      "running sums mix them; give each "
                      "set of settings its own output folder",
                      history.number, jsoc_time(record.time)));
    history.recipes.push_back(steps);
  }
}

/// The winding depends on its cut, so a running sum must not mix two.
void note_winding_cut(History& history, const Record& record, const Metrics& metrics) {
  const auto cut = metrics.find("winding_cut");
  if (cut == metrics.end()) return;
  if (history.winding_cut && *history.winding_cut != cut->second)
    history.logged_warnings.push_back(fmt::format(
        "region {} at {} has another budget.winding_br_min than the record before it, and the sums of the "
        "winding mix the two; run again with one value",
        history.number, jsoc_time(record.time)));
  history.winding_cut = cut->second;
}

}  // namespace

Interval interval_from(const Record& record, const Header& header, const Metrics& metrics) {
  Interval interval;
  interval.t_rec = record.time;
  interval.start = time_in(header, "T_OBS0").value_or(record.time);
  interval.end = time_in(header, "T_OBS1").value_or(record.time);
  interval.mean_time = std::clamp(header.number("MEANTIME").value_or(0), 0.0, kDaySeconds);
  interval.terms = header.text("PDFITERM").value_or("unknown");
  interval.keywords = read_kept(header);
  interval.quality = record.quality();
  for (const auto& figure : metrics) {
    if (figure.first.starts_with("map/")) interval.layout.emplace(figure.first.substr(4), figure.second);
    if (figure.first.starts_with("faraday") ||
        (figure.first.starts_with("angle") && figure.first.ends_with("_off")))
      interval.checks.insert(figure);
  }
  return interval;
}

AreaBudget budget_of(const NamedArea& area, const Metrics& metrics, const RecordHeaders& headers) {
  AreaBudget budget{
      metrics.at(area_metric(area, "unsigned_flux")), metrics.at(area_metric(area, "net_flux")), {}};
  for (const Total* total : all_totals()) {
    const auto found = metrics.find(area_metric(area, total->rate_column()));
    if (found != metrics.end()) budget.rates[total].rate = found->second;
  }
  const NamedFigures deviations = stored_figures(headers.main, kDeviationsKey, area);
  const NamedFigures lasting = stored_figures(headers.main, kLastingKey, area);
  const NamedFigures shared = stored_figures(headers.main, kSharedKey, area);
  const NamedFigures samples = stored_figures(headers.energy, kSamplesKey, area);
  for (auto& [total, one] : budget.rates) {
    const auto first_in = [name = total->name](const NamedFigures& figures) {
      const auto found = figures.find(name);
      return found != figures.end() ? std::optional(found->second[0]) : std::nullopt;
    };
    one.rate_uncertainty = first_in(deviations);
    one.lasting_uncertainty = first_in(lasting);
    one.shared_uncertainty = first_in(shared).value_or(0);
    if (const auto found = samples.find(total->name); found != samples.end()) one.samples = found->second;
    if (one.samples.size() > 1) one.rate_error = deviation(one.samples);
  }
  if (area.name.empty()) {
    add_whole_errors(budget.rates[&totals::kEnergy], headers.main, headers.energy, "SRT");
    add_whole_errors(budget.rates[&totals::kHelicity], headers.main, headers.helicity, "HMT");
  }
  return budget;
}

void note_record(History& history, const Series& series, const Record& record, const Header& header,
                 const Metrics& metrics) {
  note_flaws(history, series, record, header, metrics);
  note_recipe(history, record, header);
  note_winding_cut(history, record, metrics);
  history.names.read(header);
}

}  // namespace poynting
