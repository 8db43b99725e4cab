#include "steps/histories.hpp"

#include "base/angles.hpp"
#include "base/error.hpp"
#include "base/hash.hpp"
#include "base/statistics.hpp"
#include "batch/left_out.hpp"
#include "fits/hdu.hpp"
#include "record/old_formats.hpp"
#include "record/segments.hpp"
#include "steps/changes.hpp"
#include "steps/checks.hpp"
#include "steps/disc_position.hpp"
#include "steps/input_series.hpp"

namespace poynting {
namespace {

using namespace segments;

/// Empty if the record lacks the segment.
Header header_of(const Record& record, const SegmentInfo& segment) {
  const InputFile* file = record.find(segment);
  return file != nullptr ? in_current_format(find_image(*file).header) : Header();
}

std::map<Time, double> potential_energies(const Catalog& catalog, const Series& output) {
  std::map<Time, double> energies;
  for (const Series& series : catalog.series) {
    if (series.family != Family::Potential || series.number != output.number) continue;
    if (!series.run.empty() && series.run != output.run) continue;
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

/// The headers that hold a record's errors.
struct ErrorHeaders {
  Header main;
  Header energy;
  Header helicity;
};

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

std::string area_metric(const NamedArea& area, const std::string& name) {
  return area.name.empty() ? name : fmt::format("area/{}/{}", area.name, name);
}

AreaBudget budget_of(const NamedArea& area, const Metrics& metrics, const ErrorHeaders& headers) {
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

Longitudes longitudes_of(const std::vector<std::pair<const Record*, const Result*>>& records) {
  if (records.size() < 2)
    return header_of(*records.at(0).first, kEnergy).has("POYNTFMT") ? Longitudes::Carrington
                                                                    : Longitudes::FromCentralMeridian;
  const auto lon = [&](int k) { return records[k].second->metrics.at("centre_x"); };
  return poynting::longitudes_of(lon(0), lon(1), records[1].first->time - records[0].first->time);
}

std::optional<double> view_angle(const Header& header, const Metrics& metrics, Longitudes longitudes) {
  if (const auto stated = header.number("VIEWANG")) return stated;
  if (metrics.contains("flat")) return {};
  return view_angle_at(header, {metrics.at("centre_x"), metrics.at("centre_y")}, longitudes);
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

Interval interval_from(const Record& record, const Result& result, const Header& header) {
  Interval interval;
  interval.pictures = result.name;
  interval.t_rec = record.time;
  interval.start = time_in(header, "T_OBS0").value_or(record.time);
  interval.end = time_in(header, "T_OBS1").value_or(record.time);
  interval.mean_time = std::clamp(header.number("MEANTIME").value_or(0), 0.0, kDaySeconds);
  interval.terms = header.text("PDFITERM").value_or("unknown");
  interval.quality = record.quality();
  for (const auto& figure : result.metrics) {
    if (figure.first.starts_with("faraday") || figure.first.ends_with("_off")) interval.checks.insert(figure);
  }
  return interval;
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

}  // namespace

std::string run_tag(const Catalog& catalog, const Series& series) {
  if (!series.run.empty()) {
    const auto shares_folder = [&](const Series& other) {
      return other.family == series.family && other.number == series.number && other.run == series.run &&
             &other != &series;
    };
    const bool shared =
        !series.variant.empty() && std::any_of(catalog.series.begin(), catalog.series.end(), shares_folder);
    return "." + series.run + (shared ? "." + series.variant : "");
  }
  const auto is_rival = [&](const Series& other) {
    return other.family == series.family && other.number == series.number && &other != &series;
  };
  return series.variant.empty() || std::none_of(catalog.series.begin(), catalog.series.end(), is_rival)
             ? ""
             : "." + series.variant;
}

ReportedSeries::ReportedSeries(const Catalog& catalog, const Series& source, const Settings& settings)
    : series(source), tag(run_tag(catalog, source)) {
  std::vector<NamedArea> given = settings.areas;
  std::vector<Time> times;
  std::vector<const InputFile*> files;
  // Of two areas with one name, the later record's counts.
  for (auto record = series.records.rbegin(); record != series.records.rend(); ++record) {
    const InputFile* file = record->find(kEnergy);
    if (file == nullptr) continue;
    try {
      for (const NamedArea& area : stored_areas(find_image(*file).header)) {
        if (std::none_of(given.begin(), given.end(),
                         [&](const NamedArea& other) { return other.name == area.name; }))
          given.push_back(area);
      }
    } catch (const DataError&) {
      continue;  // The record's own task reports it.
    }
    times.push_back(record->time);
    files.push_back(file);
  }
  std::reverse(times.begin(), times.end());
  areas = place_areas(given, times, [&](int k) { return centre_of(read_info(*files.rbegin()[k])); });
}

std::string ReportedSeries::task_name(const Record& record) const {
  return fmt::format("report.{}{}.{}", series.number, tag, file_name_time(record.time));
}

std::uint64_t ReportedSeries::areas_hash() const {
  Hash hash;
  for (const PlacedArea& area : areas)
    hash.add(area_json(area))
        .add(area.anchor ? fmt::format("{:.4f} {:.4f}", area.anchor->x, area.anchor->y) : "");
  return std::ssize(areas) == kStandardAreas ? 0 : hash.value();
}

Metrics ReportedSeries::measure(const OutputRecord& record, const FluxMaps& maps) const {
  const RecordInfo& info = record.info;
  const Patch patch = info.frame.patch();
  Metrics metrics{{"centre_x", centre_of(info).x}, {"centre_y", centre_of(info).y}};
  if (patch.geometry() == Geometry::Cartesian) metrics["flat"] = 1;
  for (const PlacedArea& area : areas) {
    Mask<Cell> cells = area.outline(info);
    if (is_empty(cells)) metrics[area_metric(area, "outside")] = 1;
    cells = of_polarity(area.area, std::move(cells), maps.b().r);
    for (const auto& [rate, total] : maps.totals(cells))
      metrics[area_metric(area, rate->rate_column())] = total;
    const MagneticFlux flux = magnetic_flux(patch, maps.b().r, cells);
    metrics[area_metric(area, "unsigned_flux")] = flux.absolute;
    metrics[area_metric(area, "net_flux")] = flux.net;
  }
  // These keep the last digits of earlier versions.
  const Metrics totals = totals_of(record);
  metrics[totals::kEnergy.rate_column()] = totals.at("SRTOT");
  metrics[totals::kHelicity.rate_column()] = totals.at("HMTOT");
  metrics.insert(totals.begin(), totals.end());
  return metrics;
}

History ReportedSeries::history(const Catalog& catalog, const std::map<std::string, const Result*>& results,
                                const BatchOptions& options) const {
  const std::string method = series.variant.empty() ? "pdfi" : series.variant;
  History history{series.number, method, series.run.empty() ? method : tag.substr(1), tag, {}, {}, {}, {}};
  std::vector<std::pair<const Record*, const Result*>> done;
  for (const Record& record : series.records) {
    const auto found = results.find(task_name(record));
    if (found == results.end()) continue;
    if (found->second->status == Status::Failed) history.warnings.push_back(found->second->message);
    if (found->second->status != Status::Failed) done.emplace_back(&record, found->second);
  }
  if (done.empty()) return history;

  std::vector<const PlacedArea*> shown;
  for (const PlacedArea& area : areas) {
    const auto outside = std::count_if(done.begin(), done.end(), [&](const auto& entry) {
      return entry.second->metrics.contains(area_metric(area, "outside"));
    });
    if (outside == std::ssize(done)) {
      history.logged_warnings.push_back(outside_warning(area, read_info(*done[0].first->find(kEnergy))));
      continue;
    }
    if (outside > 0)
      history.logged_warnings.push_back(fmt::format(
          "the area '{}' lies outside the patch in {} of {} records, and its rates are 0 there; give it "
          "a time with 'at', so that it moves with the patch",
          area.name, outside, done.size()));
    shown.push_back(&area);
    if (!area.name.empty()) history.areas.push_back(area.name);
  }
  const auto potential = potential_energies(catalog, series);
  const Longitudes longitudes = longitudes_of(done);
  std::vector<ChangedPair> pairs;
  for (const auto& [record, result] : done) {
    const ErrorHeaders headers{header_of(*record, kEnergy), header_of(*record, kEnergyError),
                               header_of(*record, kHelicityError)};
    Interval& interval = history.intervals.emplace_back(interval_from(*record, *result, headers.main));
    interval.potential_energy = potential_energy(potential, record->time, headers.main);
    interval.view_angle = view_angle(headers.main, result->metrics, longitudes);
    for (const PlacedArea* area : shown) interval.areas.push_back(budget_of(*area, result->metrics, headers));
    note_flaws(history, series, *record, headers.main, result->metrics);
    note_recipe(history, *record, headers.main);
    Header changes = headers.main;
    changes.erase_if([](std::string_view key) { return !key.starts_with("CH"); });
    pairs.push_back({time_in(headers.main, "T_REC0").value_or(interval.start),
                     time_in(headers.main, "T_REC1").value_or(interval.end),
                     [changes](const char* key) { return changes.number(key); }});
  }
  for (const auto& warning : outlier_warnings(series.number, pairs))
    history.logged_warnings.push_back(warning.second);
  history.left_out = left_out_before(series);
  std::erase_if(history.left_out, [&](const auto& entry) { return !options.in_range(entry.first); });
  // The folder's list is of its latest run, which may be another than this one.
  for (const auto& entry : done) {
    if (const auto start = entry.first->files[0]->about.start) {
      history.left_out.erase(*start);
      history.left_out.erase(entry.first->time + (entry.first->time - *start));
    }
  }
  accumulate(history);
  return history;
}

}  // namespace poynting
