#include "steps/histories.hpp"

#include "base/error.hpp"
#include "fits/hdu.hpp"
#include "record/segments.hpp"
#include "steps/checks.hpp"
#include "steps/input_series.hpp"

namespace poynting {
namespace {

using namespace segments;

/// Empty if the record lacks the segment.
Header header_of(const Record& record, const SegmentInfo& segment) {
  const InputFile* file = record.find(segment);
  return file != nullptr ? find_image(*file).header : Header();
}

std::map<Time, double> potential_energies(const Catalog& catalog, int number) {
  std::map<Time, double> energies;
  for (const Series& series : catalog.series) {
    if (series.family != Family::Potential || series.number != number) continue;
    for (const Record& record : series.records) {
      if (const auto energy = header_of(record, kPhotosphere.r).number("EPOTVOL"))
        energies[record.time] = *energy;
    }
  }
  return energies;
}

/// That of the output record, or else the mean of those of its pair.
std::optional<double> potential_energy(const std::map<Time, double>& energies, Time t_rec,
                                       const Header& header) {
  if (energies.contains(t_rec)) return energies.at(t_rec);
  const auto first = time_in(header, "T_REC0");
  const auto second = time_in(header, "T_REC1");
  if (!first || !second || !energies.contains(*first) || !energies.contains(*second)) return {};
  return 0.5 * (energies.at(*first) + energies.at(*second));
}

Budget budget_of(double rate, const Header& header, const Header& errors, const std::string& prefix) {
  Budget budget{rate, header.number(prefix + "OTERR"), {}, 0, {}, header.number(prefix + "OTUNC")};
  while (const auto sample = budget.rate_error
                                 ? errors.number(prefix + std::to_string(budget.samples.size() + 1))
                                 : std::nullopt)
    budget.samples.push_back(*sample);
  return budget;
}

void note_flaws(History& history, const Interval& interval, const Header& header, const Metrics& metrics) {
  const auto warn = [&](const std::string& flaw) {
    history.warnings.push_back(fmt::format("{}: {}.", jsoc_time(interval.t_rec), flaw));
  };
  if (interval.quality != 0) warn(fmt::format("QUALITY is {:#010x}", interval.quality));
  if (const auto count = header.integer("NBADPIX").value_or(0); count > 0)
    warn(fmt::format("{} input pixels had no data", count));
  if (const auto count = header.integer("DOPPNPIX"); count && *count < kFewestBiasPixels)
    warn(fmt::format("the Doppler bias rests on only {} pixels", *count));
  std::set<std::string> stored = read_warnings(header);
  // The records of version 1.0.0 have no warnings in their headers.
  if (!header.has("WARN1") && header.text("VERS_SW") == "1.0.0" && interval.terms.starts_with('P') &&
      interval.terms.find('D') == std::string::npos)
    stored.insert("Some records were made without the Doppler term");
  if (const auto note = header.text("DOPPNOTE")) stored.insert(*note);
  for (const std::string& warning : stored) {
    if (std::find(history.warnings.begin(), history.warnings.end(), warning + ".") == history.warnings.end())
      history.warnings.push_back(warning + ".");
  }
  for (const std::string& failure : failed_checks(metrics)) warn(failure);
}

void add_interval(History& history, const Record& record, const Result& result,
                  const std::map<Time, double>& potential) {
  const Header header = header_of(record, kEnergy);
  const Metrics& metrics = result.metrics;
  Interval interval;
  interval.pictures = result.name;
  interval.t_rec = record.time;
  interval.start = time_in(header, "T_OBS0").value_or(record.time);
  interval.end = time_in(header, "T_OBS1").value_or(record.time);
  interval.terms = header.text("PDFITERM").value_or("unknown");
  interval.quality = record.quality();
  interval.unsigned_flux = metrics.at("unsigned_flux");
  interval.net_flux = metrics.at("net_flux");
  interval.energy = budget_of(metrics.at("SRTOT"), header, header_of(record, kEnergyError), "SRT");
  interval.helicity = budget_of(metrics.at("HMTOT"), header, header_of(record, kHelicityError), "HMT");
  interval.potential_energy = potential_energy(potential, record.time, header);
  for (const auto& figure : metrics) {
    if (figure.first.starts_with("faraday") || figure.first.ends_with("_off")) interval.checks.insert(figure);
  }
  for (const StoredPart& part : stored_parts()) {
    if (metrics.contains(part.keyword)) interval.parts.emplace_back(part.column, metrics.at(part.keyword));
  }
  note_flaws(history, interval, header, metrics);
  const std::vector<Step> steps = read_steps(header);
  if (std::find(history.recipes.begin(), history.recipes.end(), steps) == history.recipes.end()) {
    if (!history.recipes.empty())
      history.warnings.push_back(jsoc_time(record.time) +
                                 " was made with other settings than the records before it.");
    history.recipes.push_back(steps);
  }
  history.intervals.push_back(std::move(interval));
}

}  // namespace

std::string method_tag(const Catalog& catalog, const Series& series) {
  const auto is_rival = [&](const Series& other) {
    return other.family == series.family && other.number == series.number && &other != &series;
  };
  return series.variant.empty() || std::none_of(catalog.series.begin(), catalog.series.end(), is_rival)
             ? ""
             : "." + series.variant;
}

std::string report_name(const Catalog& catalog, const Series& series, const Record& record) {
  return fmt::format("report.{}{}.{}", series.number, method_tag(catalog, series),
                     file_name_time(record.time));
}

std::vector<History> histories_of(const Catalog& catalog, const std::vector<Result>& results) {
  std::map<std::string, const Result*> by_name;
  for (const Result& result : results) by_name[result.name] = &result;
  std::vector<History> histories;
  for (const Series& series : catalog.series) {
    if (series.family != Family::Output) continue;
    History history{series.number,
                    series.variant.empty() ? "pdfi" : series.variant,
                    method_tag(catalog, series),
                    {},
                    {},
                    {}};
    const auto potential = potential_energies(catalog, series.number);
    for (const Record& record : series.records) {
      const auto found = by_name.extract(report_name(catalog, series, record));
      if (found && found.mapped()->status == Status::Failed)
        history.warnings.push_back(found.mapped()->message);
      if (found && found.mapped()->status != Status::Failed)
        add_interval(history, record, *found.mapped(), potential);
    }
    accumulate(history);
    if (!history.intervals.empty()) histories.push_back(std::move(history));
  }
  return histories;
}

}  // namespace poynting
