#include <bit>

#include <fmt/ranges.h>
#include "base/hash.hpp"
#include "batch/usable.hpp"
#include "record/segments.hpp"
#include "report/csv.hpp"
#include "report/figures.hpp"
#include "report/page.hpp"
#include "stages/stages.hpp"
#include "steps/checks.hpp"
#include "steps/histories.hpp"
#include "steps/pictures.hpp"

namespace poynting {
namespace {

constexpr const char* kReportMaker = "report";
constexpr const char* kTracePrefix = "report.trace.";
constexpr double kPictureBytes = 4 * 200e3;

/// What the tasks of one report share.
struct Report {
  ReportRequest request;
  std::map<const Series*, ReportedSeries> series = {};
  std::map<int, MapLimits> scales = {};  ///< The runs of one region share them.
};

Metrics draw_and_measure(Draft& draft, const Report& report, const Series& series, const Record& record) {
  RecordReader reader(series, record, output_segments(record));
  reader.require_finite();
  const OutputRecord output = read_output(reader);
  const FluxMaps maps(output.info.frame.patch(), output.solution);
  Metrics metrics = report.series.at(&series).measure(output, maps);
  if (report.request.tables_only) return metrics;
  add_pictures(draft, output, maps.b(), report.scales.at(series.number));
  metrics.merge(check_output(reader, output, maps.b()));
  return metrics;
}

void plan_trace_pictures(const PlanInput& input, Plan& plan) {
  const SegmentList drawn{&segments::kOpen, &segments::kFootField};
  plan.reads = plan.reads + drawn;
  for (const Series* series : series_of(input.catalog, {Family::Trace}, plan)) {
    for (const Record& record : series->records) {
      if (!is_usable(*series, record, drawn, plan)) continue;
      ++plan.usable_records;
      Task& task = plan.tasks.emplace_back();
      task.name = fmt::format("{}{}.{}", kTracePrefix, series->number, file_name_time(record.time));
      task.time = record.time;
      task.anchor = &record;
      task.recipe.maker = kReportMaker;
      task.uses(kReporting);
      task.sources.push_back({series, &record, drawn});
      task.bytes = kPictureBytes / 2;
      task.write = [series, &record](Draft& draft) { return add_trace_pictures(draft, *series, record); };
    }
  }
}

std::vector<TraceSummary> traces_among(const std::vector<Result>& results) {
  std::vector<TraceSummary> traces;
  for (const Result& result : results) {
    if (result.name.starts_with(kTracePrefix) && result.status != Status::Failed)
      traces.push_back({result.name, result.time, result.metrics.at("OPENFLUX"), result.warnings});
  }
  return traces;
}

/// A task for files that sum up the folder. `content` tells whether they have changed.
Task closing_task(std::string name, Hash content, std::function<void(Draft&)> write) {
  Task task;
  task.name = std::move(name);
  task.recipe = {kReportMaker, content.value()};
  task.write = [write = std::move(write)](Draft& draft) {
    write(draft);
    return Metrics{};
  };
  return task;
}

Task page_task(const ReportRequest& request, const std::vector<History>& histories,
               const std::vector<TraceSummary>& traces, const std::vector<Note>& notes) {
  std::vector<std::string> warnings;
  warnings.reserve(notes.size());
  for (const Note& note : notes) {
    if (!note.follows) warnings.push_back(note.message);
  }
  std::map<std::string, std::string> files;
  if (!request.tables_only)
    files["index.html"] = format_page(histories, traces, warnings, request.mean_seconds);
  std::set<std::string> logged;
  for (const History& history : histories) {
    files[history.file_name("rates", "csv")] = rates_csv(history);
    files[history.file_name("areas", "csv")] = areas_csv(history);
    files[history.file_name("left_out", "csv")] = left_out_csv(history);
    logged.insert(history.logged_warnings.begin(), history.logged_warnings.end());
  }
  for (const Comparison& comparison : compare_runs(histories))
    files[comparison.csv_name()] = comparison.csv();
  Hash hash;
  for (const auto& [name, text] : files) hash.add(name).add(text);
  for (const std::string& warning : logged) hash.add(warning);
  return closing_task(kReportMaker, hash, [files = std::move(files), logged](Draft& draft) {
    for (const auto& [name, text] : files) draft.add_file(name, text);
    draft.add_warnings(logged);
  });
}

std::set<Time> times_of_maps(const ReportRequest& request, const History& history) {
  const auto& rows = history.intervals;
  std::set<Time> times;
  for (const Time wanted : request.maps.empty() ? std::vector{rows[rows.size() / 2].t_rec} : request.maps) {
    const Interval& nearest =
        *std::min_element(rows.begin(), rows.end(), [&](const Interval& a, const Interval& b) {
          return std::abs(a.t_rec - wanted) < std::abs(b.t_rec - wanted);
        });
    times.insert(nearest.t_rec);
  }
  return times;
}

Task figures_task(const std::shared_ptr<const Report>& report, const std::vector<const Series*>& sources,
                  const std::vector<History>& histories, FigureFormat format) {
  const ReportRequest& request = report->request;
  std::map<std::string, ChartFigure> charts;
  std::map<std::string, std::pair<const Series*, const Record*>> maps;
  std::set<std::string> warnings;
  Hash hash;
  for (std::size_t k = 0; k < histories.size(); ++k) {
    const History& history = histories[k];
    for (const ChartFigure& figure : figures_of(history, request.mean_seconds))
      charts[history.file_name("figure", figure.name)] = figure;
    for (const Time time : times_of_maps(request, history))
      maps[history.file_name("map", file_name_time(time))] = {sources[k], sources[k]->find(time)};
    for (const Time time : request.maps) {
      if (time < history.intervals[0].start - 60 || time > history.intervals.back().end + 60)
        warnings.insert(
            fmt::format("--maps {} is outside the series of region {}, so its nearest record is drawn",
                        jsoc_time(time), history.number));
    }
    hash.add(rates_csv(history)).add(fmt::format("{}", fmt::join(report->scales.at(history.number), " ")));
  }
  for (const Comparison& comparison : compare_runs(histories)) {
    for (const ChartFigure& figure : figures_of(comparison))
      charts[fmt::format("compare.{}.{}", comparison.histories[0]->number, figure.name)] = figure;
  }
  for (const auto& [name, figure] : charts) hash.add(name).add(draw_figure(figure, FigureFormat::Svg));
  for (const auto& entry : maps) hash.add(entry.first);
  return closing_task("report.figures." + ending_of(format), hash, [=](Draft& draft) {
    for (const auto& [name, figure] : charts)
      draft.add_file(name + "." + ending_of(format), draw_figure(figure, format));
    for (const auto& [stem, source] : maps)
      add_map_figures(draft, stem, read_output(*source.first, *source.second),
                      report->scales.at(source.first->number), format);
    draft.add_warnings(warnings);
  });
}

std::vector<Task> closing_tasks(const std::shared_ptr<const Report>& report, const PlanInput& input,
                                const std::vector<Result>& results, const std::vector<Note>& notes) {
  std::map<std::string, const Result*> by_name;
  for (const Result& result : results) by_name[result.name] = &result;
  std::vector<History> histories;
  std::vector<const Series*> sources;
  for (const auto& [series, reported] : report->series) {
    History history = reported.history(input.catalog, by_name, input.options);
    if (history.intervals.empty()) continue;
    histories.push_back(std::move(history));
    sources.push_back(series);
  }
  const std::vector<TraceSummary> traces = traces_among(results);
  if (histories.empty() && traces.empty()) return {};
  std::vector<Task> tasks{page_task(report->request, histories, traces, notes)};
  for (const FigureFormat format : report->request.figures)
    tasks.push_back(figures_task(report, sources, histories, format));
  Hash numbers;
  for (const History& history : histories)
    numbers.add(history.tag).add(rates_csv(history)).add(areas_csv(history)).add(left_out_csv(history));
  for (Task& task : tasks) task.recipe.extras = numbers.value();
  return tasks;
}

void plan_report(const ReportRequest& request, const PlanInput& input, Plan& plan) {
  const auto report = std::make_shared<Report>(Report{request});
  for (const Series& series : input.catalog.series) {
    if (series.family != Family::Output) continue;
    report->series.try_emplace(&series, input.catalog, series, input.settings);
    const MapLimits own = request.tables_only ? MapLimits{} : limits_for(series, input.index);
    MapLimits& limits = report->scales[series.number];
    for (std::size_t k = 0; k < own.size(); ++k) limits[k] = std::max(limits[k], own[k]);
  }
  plan_for_outputs(input, plan, Family::Output, kReportMaker,
                   [&](const Series& series, const Record& record, Task& task) {
                     Hash hash;
                     for (const double limit : report->scales[series.number])
                       hash.add(std::bit_cast<std::uint64_t>(limit));
                     task.name = report->series.at(&series).task_name(record);
                     task.recipe.settings = hash.value();
                     task.recipe.extras = report->series.at(&series).areas_hash();
                     task.uses({&kReporting, &kAreaBudgets}, cells_of_output(record));
                     task.bytes = request.tables_only ? 0 : kPictureBytes;
                     task.write = [&series, &record, report](Draft& draft) {
                       return draw_and_measure(draft, *report, series, record);
                     };
                     return true;
                   });
  if (!request.tables_only) plan_trace_pictures(input, plan);
  plan.conclude = [report, input, &plan](const std::vector<Result>& results) {
    return closing_tasks(report, input, results, plan.notes);
  };
}

}  // namespace

Stage report_stage(ReportRequest request) {
  const char* arguments = request.tables_only ? "tables" : "";
  return {kReportMaker,
          "output or trace records ('poynting run' makes the first)",
          [request = std::move(request)](const PlanInput& input, Plan& plan) {
            plan_report(request, input, plan);
          },
          {{&kAreaBudgets}, arguments},
          InputKind::Runs,
          false};
}

}  // namespace poynting
