#include "steps/histories.hpp"

#include "base/error.hpp"
#include "base/hash.hpp"
#include "batch/left_out.hpp"
#include "fits/hdu.hpp"
#include "record/old_formats.hpp"
#include "record/segments.hpp"
#include "steps/changes.hpp"
#include "steps/disc_position.hpp"
#include "steps/intervals.hpp"
#include "steps/record_totals.hpp"

namespace poynting {
namespace {

using namespace segments;

/// Empty if the record lacks the segment.
Header header_of(const Record& record, const SegmentInfo& segment) {
  const InputFile* file = record.find(segment);
  return file != nullptr ? in_current_format(find_image(*file).header) : Header();
}

std::vector<const Record*> potential_records(const Catalog& catalog, const Series& output) {
  std::vector<const Record*> records;
  for (const Series& series : catalog.series) {
    if (series.family != Family::Potential || series.number != output.number) continue;
    if (!series.run.empty() && series.run != output.run) continue;
    for (const Record& record : series.records) records.push_back(&record);
  }
  return records;
}

std::map<Time, double> potential_energies(const Catalog& catalog, const Series& output) {
  std::map<Time, double> energies;
  for (const Record* record : potential_records(catalog, output)) {
    if (const auto energy = header_of(*record, kPhotosphere.r).number("EPOTVOL"))
      energies[record->time] = *energy;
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

Header keywords_among(const Header& header, std::string_view prefix) {
  Header chosen;
  for (const Header::Card& card : header.cards()) {
    if (card.key.starts_with(prefix)) chosen.set(card.key, card.value);
  }
  return chosen;
}

/// Takes the records of a series one by one, so that no header is kept.
class HistoryBuilder {
 public:
  HistoryBuilder(const ReportedSeries& reported, const Catalog& catalog)
      : reported_(reported), series_(reported.series), potential_(potential_energies(catalog, series_)) {
    history_.number = series_.number;
    history_.method = series_.variant.empty() ? "pdfi" : series_.variant;
    history_.label = series_.run.empty() ? history_.method : reported.tag.substr(1);
    history_.tag = reported.tag;
    history_.shown_label = readable_label(series_, history_.label);
    for (const NamedArea& area : reported.areas) areas_.push_back({area});
  }

  void add_measured(const Record& record, const Result& result) {
    const Header main = header_of(record, kEnergy);
    Metrics metrics = result.metrics;
    if (const InputFile* file = record.find(kTotals)) {
      // With just the usual maps stored, it still has the parts and the errors.
      StoredTotals stored = read_totals(*file);
      if (stored_areas(stored.header).size() + kStandardAreas == areas_.size() &&
          has_all_areas(stored.header))
        metrics.merge(stored.metrics);
      add(record, {main, stored.header, stored.header}, metrics);
    } else {
      add(record, {main, header_of(record, kEnergyError), header_of(record, kHelicityError)}, metrics);
    }
    history_.intervals.back().pictures = result.name;
    mapped_ = &record;
  }

  void add_stored(const Record& record) {
    const auto [header, metrics] = read_totals(*record.find(kTotals));
    for (const NamedArea& area : stored_areas(header)) {
      if (std::none_of(areas_.begin(), areas_.end(),
                       [&](const AreaState& other) { return other.name == area.name; }))
        areas_.push_back({area, 0, !history_.intervals.empty()});
    }
    for (AreaState& area : areas_) area.lacking = area.lacking || !stored_place(header, area);
    const auto cut = reported_.winding_cut;
    lacks_winding_ = lacks_winding_ || (cut && header.number("WINDBMIN") != cut);
    add(record, {header, header, header}, metrics);
  }

  /// Without a message, the plan's notes have the cause.
  void add_failed(const Record& record, const std::string& message = {}) {
    if (!message.empty()) history_.warnings.push_back(message);
    failed_.push_back(record.time);
  }

  History finish(const BatchOptions& options) {
    if (history_.intervals.empty()) return std::move(history_);
    history_.place = place_among(series_, options.inputs);
    keep_areas();
    place_on_disc();
    if (lacks_winding_)
      history_.logged_warnings.push_back(
          fmt::format("region {} has records without maps, so the report cannot sum their winding with this "
                      "cut; give budget.winding to 'poynting run'",
                      history_.number));
    for (const auto& warning : outlier_warnings(series_.number, pairs_))
      history_.logged_warnings.push_back(warning.second);
    history_.left_out = left_out_before(series_);
    // The folder's list is of its latest run, which may be another than this one.
    std::erase_if(history_.left_out, [&](const auto& entry) {
      return !options.in_range(entry.first) || used_.contains(entry.first) ||
             (entry.second == Omission::Failed && series_.find(entry.first) != nullptr);
    });
    for (const Time time : failed_) history_.left_out[time] = Omission::Failed;
    accumulate(history_);
    return std::move(history_);
  }

 private:
  struct AreaState : NamedArea {
    std::size_t outside = 0;  ///< In so many records.
    bool lacking = false;     ///< Whether a record without maps was made without it.
  };
  struct Centre {
    MapPoint place;
    Header observer;
  };

  bool has_all_areas(const Header& header) const {
    return std::all_of(areas_.begin(), areas_.end(),
                       [&](const NamedArea& area) { return stored_place(header, area).has_value(); });
  }

  void add(const Record& record, const RecordHeaders& headers, const Metrics& metrics) {
    const Header& header = headers.main;
    Interval interval = interval_from(record, header, metrics);
    interval.potential_energy = potential_energy(potential_, record.time, header);
    interval.view_angle = header.number("VIEWANG");
    for (AreaState& area : areas_) {
      area.lacking = area.lacking || !metrics.contains(area_metric(area, "net_flux"));
      area.outside += metrics.count(area_metric(area, "outside"));
      interval.areas.push_back(area.lacking ? AreaBudget{} : budget_of(area, metrics, headers));
    }
    note_record(history_, series_, record, header, metrics);
    pairs_.push_back(
        {time_in(header, "T_REC0").value_or(interval.start), time_in(header, "T_REC1").value_or(interval.end),
         [changes = keywords_among(header, "CH")](const char* key) { return changes.number(key); }});
    if (const auto start = record.files[0]->about.start)
      used_.insert({*start, record.time + (record.time - *start)});
    centres_.push_back({{metrics.at("centre_x"), metrics.at("centre_y")}, keywords_among(header, "CRL")});
    flat_ = flat_ || metrics.contains("flat");
    ours_ = header.has("POYNTFMT");
    history_.intervals.push_back(std::move(interval));
  }

  std::optional<std::string> why_dropped(const AreaState& area) const {
    if (area.lacking)
      return fmt::format(
          "the area '{}' has no budget, since region {} has records without maps that were made without it; "
          "give it to "
          "'poynting run', or run with --set output.segments=all",
          area.name, history_.number);
    if (area.outside < history_.intervals.size()) return {};
    return mapped_ != nullptr ? outside_warning(area, read_info(*mapped_->find(kEnergy)))
                              : fmt::format(
                                    "the area '{}' lies outside the patch of region {}, so it has no budget; "
                                    "correct budget.areas",
                                    area.name, history_.number);
  }

  void keep_areas() {
    std::vector<std::size_t> kept{0};
    for (std::size_t n = 1; n < areas_.size(); ++n) {
      const AreaState& area = areas_[n];
      if (const auto reason = why_dropped(area)) {
        history_.logged_warnings.push_back(*reason);
        continue;
      }
      if (area.outside > 0)
        history_.logged_warnings.push_back(fmt::format(
            "the area '{}' lies outside the patch in {} of {} records, and its rates are 0 there; give it "
            "a time with 'at', so that it moves with the patch",
            area.name, area.outside, history_.intervals.size()));
      kept.push_back(n);
      history_.areas.push_back(area.name);
    }
    for (Interval& interval : history_.intervals) {
      std::vector<AreaBudget> budgets;
      budgets.reserve(kept.size());
      for (const std::size_t n : kept) budgets.push_back(std::move(interval.areas[n]));
      interval.areas = std::move(budgets);
    }
  }

  void place_on_disc() {
    if (flat_) return;
    std::vector<Interval>& rows = history_.intervals;
    const Longitudes longitudes = rows.size() > 1 ? longitudes_of(centres_[0].place.x, centres_[1].place.x,
                                                                  rows[1].t_rec - rows[0].t_rec)
                                  : ours_         ? Longitudes::Carrington
                                                  : Longitudes::FromCentralMeridian;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const auto& [place, observer] = centres_[k];
      rows[k].lon = stonyhurst_longitude(observer, place.x, longitudes);
      rows[k].lat = place.y;
      if (!rows[k].view_angle) rows[k].view_angle = view_angle_at(observer, place, longitudes);
    }
  }

  const ReportedSeries& reported_;
  const Series& series_;
  std::map<Time, double> potential_;
  History history_;
  std::vector<AreaState> areas_;
  std::vector<ChangedPair> pairs_;
  std::vector<Centre> centres_;
  std::vector<Time> failed_;
  std::set<Time> used_;  ///< The input records.
  const Record* mapped_ = nullptr;
  bool flat_ = false;
  bool ours_ = false;
  bool lacks_winding_ = false;
};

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
    : series(source), tag(run_tag(catalog, source)), winding_cut(settings.budget.winding_cut()) {
  std::vector<NamedArea> given = settings.areas;
  std::vector<Time> times;
  std::vector<const InputFile*> files;
  // Of two areas with one name, the later record's counts.
  for (auto record = series.records.rbegin(); record != series.records.rend(); ++record) {
    const InputFile* file = record->find(kEnergy);
    if (file == nullptr || has_only_totals(*record)) continue;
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
  // Never 0, since the sums of a report with other areas or another cut would then stand.
  return hash.add(hash_of({}, winding_cut)).value();
}

FluxMaps ReportedSeries::flux_maps(const OutputRecord& record) const {
  return {record.info.frame.patch(), record.solution,
          winding_cut ? winding_cut : record.info.carried.number("WINDBMIN")};
}

std::uint64_t ReportedSeries::fingerprint(const PlanInput& input, const ResultsByName& results) const {
  Hash hash;
  const auto add_files = [&](const Record& record, const SegmentList& segments) {
    for (const SegmentInfo* segment : record.among(segments)) {
      try {
        hash.add(input.index.content_of(*record.find(*segment)));
      } catch (const FileError& error) {
        hash.add(error.what());
      }
    }
  };
  hash.add(series.number).add(tag).add(areas_hash());
  for (const Record& record : series.records) {
    if (!input.options.in_range(record.time)) continue;
    hash.add(record.time.microseconds).add(record.files.size());
    add_files(record, {&kTotals});
    if (has_only_totals(record)) continue;
    const auto result = results.find(task_name(record));
    hash.add(result != results.end() ? "measured " + result->second->message : "");
    if (result != results.end())
      add_files(record, output_segments(record) + SegmentList{&kEnergyError, &kHelicityError});
  }
  for (const Record* record : potential_records(input.catalog, series)) add_files(*record, {&kPhotosphere.r});
  for (const auto& [time, omission] : left_out_before(series)) {
    if (input.options.in_range(time)) hash.add(time.microseconds).add(name_of(omission));
  }
  return hash.value();
}

History ReportedSeries::history(const PlanInput& input, const ResultsByName& results) const {
  HistoryBuilder builder(*this, input.catalog);
  for (const Record& record : series.records) {
    if (!input.options.in_range(record.time)) continue;
    try {
      if (has_only_totals(record)) {
        builder.add_stored(record);
      } else if (const auto found = results.find(task_name(record)); found != results.end()) {
        const Result& result = *found->second;
        result.status == Status::Failed ? builder.add_failed(record, result.message)
                                        : builder.add_measured(record, result);
      } else if (!record.has(standard_output())) {
        builder.add_failed(record);
      }
    } catch (const DataError& error) {
      builder.add_failed(record, error.what());
    }
  }
  return builder.finish(input.options);
}

}  // namespace poynting
