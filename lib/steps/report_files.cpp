#include "steps/report_files.hpp"

#include <fmt/ranges.h>

#include "base/hash.hpp"
#include "base/version.hpp"
#include "batch/usable.hpp"
#include "report/csv.hpp"
#include "report/figures.hpp"
#include "steps/record_totals.hpp"

namespace poynting {
namespace {

/// All that is made of one region.
struct RegionFiles {
  std::map<std::string, std::string> files;
  std::set<std::string> warnings;
  std::vector<RegionSummary> summaries;
  std::string page_data;
};

/// The runs of one region that have results.
struct RegionHistories {
  std::vector<History> histories;
  std::vector<const ReportedSeries*> sources;
};

std::string map_stem(const History& history, Time time, const std::string& name) {
  return history.file_name("map", file_name_time(time)) + "." + name;
}

/// The names that go into a figure, and that no font can print.
std::set<std::string> font_warnings(const History& history) {
  std::set<std::string> warnings;
  std::vector<std::string> names = history.areas;
  names.push_back(history.shown_label);
  for (const std::string& name : names) {
    if (!can_print(name))
      warnings.insert(
          fmt::format("no installed font has all letters of '{}', so the figures spell them by number; "
                      "install one that has "
                      "(such as Noto Sans), or use --figures svg",
                      name));
  }
  return warnings;
}

class Closing {
 public:
  Closing(std::shared_ptr<const Report> report, const std::vector<Result>& results)
      : report_(std::move(report)), request_(report_->request) {
    for (const Result& result : results) results_[result.name] = &result;
    for (const auto& entry : report_->regions) {
      if (std::any_of(entry.second.runs.begin(), entry.second.runs.end(),
                      [&](const ReportedSeries& run) { return has_results(run); }))
        regions_.push_back(&entry.second);
    }
  }

  bool is_empty() const { return regions_.empty(); }

  /// Of all that the tables depend on.
  std::uint64_t numbers() const {
    std::vector<Hash> hashes(regions_.size());
    parallel_for(static_cast<int>(regions_.size()), [&](int k) {
      for (const ReportedSeries& run : regions_[k]->runs)
        hashes[k].add(run.fingerprint(report_->input, results_));
    });
    Hash all;
    for (const Hash& hash : hashes) all.add(hash.value());
    if (!request_.flares) return all.value();
    for (const Flare& flare : *request_.flares)
      all.add(flare.peak.microseconds).add(flare.goes_class).add(flare.everywhere ? -1 : flare.noaa);
    return all.add("flares").value();
  }

  /// Of how those numbers are drawn.
  Hash looks() const {
    Hash hash;
    for (const ReportedRegion* region : regions_) {
      hash.add(fmt::format("{}", fmt::join(region->scales, " ")));
      const auto place = [&](const ReportedSeries& run) {
        return place_among(run.series, report_->input.options.inputs);
      };
      for (std::size_t k = 1; k < region->runs.size(); ++k) {
        for (std::size_t n = 0; n < k; ++n) hash.add(place(region->runs[k]) < place(region->runs[n]) ? 1 : 0);
      }
    }
    return hash.add(fmt::format("{} {} {}", kVersion, source_revision(), request_.mean_seconds));
  }

  void write_tables(Draft& draft, const std::vector<TraceSummary>& traces,
                    const std::vector<std::string>& warnings) const {
    PageContent page{{}, {}, traces, warnings, request_.flares.has_value()};
    for_each_region(
        draft, [&](const ReportedRegion& region) { return tables_of(region); },
        [&](RegionFiles& made) {
          page.regions.insert(page.regions.end(), made.summaries.begin(), made.summaries.end());
          page.only_region = std::move(made.page_data);
        });
    if (!page.regions.empty())
      draft.add_file("regions.csv",
                     regions_csv(page.regions, request_.flares ? FlareColumns::With : FlareColumns::Without));
    if (!request_.tables_only) draft.add_file("index.html", format_page(page));
  }

  void write_figures(Draft& draft, FigureFormat format) const {
    for_each_region(
        draft, [&](const ReportedRegion& region) { return figures_in(region, format); },
        [](RegionFiles& /*made*/) {});
  }

 private:
  bool has_results(const ReportedSeries& run) const {
    return std::any_of(run.series.records.begin(), run.series.records.end(), [&](const Record& record) {
      if (has_only_totals(record)) return report_->input.options.in_range(record.time);
      const auto result = results_.find(run.task_name(record));
      return result != results_.end() && result->second->status != Status::Failed;
    });
  }

  /// A few regions at a time are made side by side, and then stored in their order.
  void for_each_region(Draft& draft, const std::function<RegionFiles(const ReportedRegion&)>& make,
                       const std::function<void(RegionFiles&)>& take) const {
    const std::size_t at_once = std::clamp(report_->input.options.threads, 1, 16);
    for (std::size_t first = 0; first < regions_.size(); first += at_once) {
      throw_if_stopped();
      std::vector<RegionFiles> made(std::min(at_once, regions_.size() - first));
      parallel_for(static_cast<int>(made.size()), [&](int k) { made[k] = make(*regions_[first + k]); });
      for (RegionFiles& region : made) {
        for (const auto& [name, text] : region.files) draft.add_file(name, text);
        draft.add_warnings(region.warnings);
        take(region);
      }
    }
  }

  RegionHistories histories_of(const ReportedRegion& region) const {
    RegionHistories found;
    for (const ReportedSeries& run : region.runs) {
      History history = run.history(report_->input, results_);
      if (history.intervals.empty()) continue;
      if (request_.flares)
        history.flares = flares_of(*request_.flares, history.names.noaa, history.start(), history.end());
      found.histories.push_back(std::move(history));
      found.sources.push_back(&run);
    }
    return found;
  }

  RegionFiles tables_of(const ReportedRegion& region) const {
    const std::vector<History> histories = histories_of(region).histories;
    RegionFiles made;
    for (const History& history : histories) {
      made.files[history.file_name("rates", "csv")] = rates_csv(history);
      made.files[history.file_name("areas", "csv")] = areas_csv(history);
      made.files[history.file_name("left_out", "csv")] = left_out_csv(history);
      made.warnings.insert(history.logged_warnings.begin(), history.logged_warnings.end());
      made.summaries.emplace_back(history);
    }
    if (const auto comparison = compare_runs(histories))
      made.files[comparison->csv_name()] = comparison->csv();
    if (request_.tables_only || histories.empty()) return made;
    PageOptions options{request_.mean_seconds, defaults_, page_legends(region.scales), request_.figures, {}};
    for (const History& history : histories) options.map_figures.push_back(map_stems(history));
    std::string data = region_data(histories, options);
    if (regions_.size() == 1) {
      made.page_data = std::move(data);
    } else {
      made.files.insert(region_script(histories[0].number, data));
    }
    return made;
  }

  /// Those of the records that have maps.
  std::set<Time> times_of_maps(const History& history, std::set<std::string>& warnings) const {
    std::vector<Time> mapped;
    for (const Interval& row : history.intervals) {
      if (!row.pictures.empty()) mapped.push_back(row.t_rec);
    }
    if (mapped.empty() && !request_.maps.empty())
      warnings.insert(fmt::format("--maps draws nothing of region {}: {}", history.number, kMadeWithoutMaps));
    if (mapped.empty()) return {};
    std::set<Time> times;
    for (const Time wanted : request_.maps.empty() ? std::vector{mapped[mapped.size() / 2]} : request_.maps) {
      times.insert(*std::min_element(mapped.begin(), mapped.end(), [&](Time a, Time b) {
        return std::abs(a - wanted) < std::abs(b - wanted);
      }));
      if (wanted < history.start() - 60 || wanted > history.end() + 60)
        warnings.insert(
            fmt::format("--maps {} is outside the series of region {}, so its nearest record is drawn",
                        jsoc_time(wanted), history.number));
    }
    return times;
  }

  std::vector<std::string> map_stems(const History& history) const {
    std::set<std::string> said_with_the_figures;
    const std::set<Time> times =
        request_.figures.empty() ? std::set<Time>{} : times_of_maps(history, said_with_the_figures);
    std::vector<std::string> stems;
    for (const Interval& row : history.intervals) {
      if (!times.contains(row.t_rec)) continue;
      for (const std::string& name : map_figure_names(row))
        stems.push_back(map_stem(history, row.t_rec, name));
    }
    return stems;
  }

  RegionFiles figures_in(const ReportedRegion& region, FigureFormat format) const {
    const auto [histories, sources] = histories_of(region);
    const std::string ending = "." + ending_of(format);
    RegionFiles made;
    for (std::size_t k = 0; k < histories.size(); ++k) {
      const History& history = histories[k];
      const Series& series = sources[k]->series;
      if (format != FigureFormat::Svg) made.warnings.merge(font_warnings(history));
      for (const ChartFigure& figure : figures_of(history, request_.mean_seconds))
        made.files[history.file_name("figure", figure.name) + ending] = draw_figure(figure, format);
      for (const Time time : times_of_maps(history, made.warnings)) {
        for (auto& [name, bytes] : map_figures(read_output(series, *series.find(time)), region.scales,
                                               sources[k]->areas, history.subject(), format))
          made.files[map_stem(history, time, name) + ending] = std::move(bytes);
      }
    }
    if (const auto comparison = compare_runs(histories)) {
      for (const ChartFigure& figure : figures_of(*comparison))
        made.files[comparison->file_name(figure.name) + ending] = draw_figure(figure, format);
    }
    return made;
  }

  std::shared_ptr<const Report> report_;
  const ReportRequest& request_;
  std::string defaults_ = settings_json(Settings{});
  ResultsByName results_;
  std::vector<const ReportedRegion*> regions_;
};

/// `content` tells whether its files have changed, and `numbers` whether the tables beside them have.
Task closing_task(std::string name, Hash content, std::uint64_t numbers, std::function<void(Draft&)> write) {
  Task task;
  task.name = std::move(name);
  task.recipe = {kReportMaker, content.add(numbers).value(), numbers};
  task.write = [write = std::move(write)](Draft& draft) {
    write(draft);
    return Metrics{};
  };
  return task;
}

}  // namespace

std::vector<Task> closing_tasks(const std::shared_ptr<const Report>& report,
                                const std::vector<Result>& results, std::vector<TraceSummary> traces,
                                const std::vector<Note>& notes) {
  const ReportRequest& request = report->request;
  const auto closing = std::make_shared<const Closing>(report, results);
  if (closing->is_empty() && traces.empty()) return {};
  const std::uint64_t numbers = closing->numbers();
  Hash of_page = closing->looks().add(request.tables_only ? "tables" : "page");
  for (const FigureFormat format : request.figures) of_page.add(ending_of(format));
  for (const Time time : request.maps) of_page.add(time.microseconds);
  std::vector<std::string> warnings;
  for (const Note& note : notes) {
    if (!note.follows) of_page.add(warnings.emplace_back(note.message));
  }
  for (const TraceSummary& trace : traces)
    of_page.add(fmt::format("{} {} {}", trace.pictures, trace.open_flux, fmt::join(trace.warnings, " ")));
  std::vector<Task> tasks{closing_task(kReportMaker, of_page, numbers,
                                       [closing, traces = std::move(traces), warnings](Draft& draft) {
                                         closing->write_tables(draft, traces, warnings);
                                       })};
  Hash of_figures = closing->looks();
  for (const Time time : request.maps) of_figures.add(time.microseconds);
  for (const FigureFormat format : request.figures)
    tasks.push_back(closing_task("report.figures." + ending_of(format), of_figures, numbers,
                                 [closing, format](Draft& draft) { closing->write_figures(draft, format); }));
  return tasks;
}

}  // namespace poynting
