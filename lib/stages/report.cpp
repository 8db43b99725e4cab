#include <bit>

#include "base/hash.hpp"
#include "base/platform.hpp"
#include "batch/usable.hpp"
#include "record/segments.hpp"
#include "stages/stages.hpp"
#include "steps/checks.hpp"
#include "steps/record_totals.hpp"

namespace poynting {
namespace {

constexpr const char* kTracePrefix = "report.trace.";
constexpr double kPictureBytes = 4 * 200e3;

Metrics draw_and_measure(Draft& draft, const Report& report, const ReportedSeries& run,
                         const Record& record) {
  RecordReader reader(run.series, record, output_segments(record));
  reader.require_finite();
  const OutputRecord output = read_output(reader);
  const FluxMaps maps = run.flux_maps(output);
  Metrics metrics = measure_totals(run.areas, output, maps);
  if (report.request.tables_only) return metrics;
  metrics.merge(
      add_pictures(draft, output, maps.b(), report.regions.at(run.series.number).scales, run.areas));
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

/// A record without maps needs no task. The closing tasks read its totals, and here it is only checked.
void check_stored_totals(const PlanInput& input, Plan& plan) {
  std::vector<std::pair<const Series*, const Record*>> records;
  for (const Series& series : input.catalog.series) {
    for (const Record& record : series.records) {
      if (has_only_totals(record) && input.options.in_range(record.time))
        records.emplace_back(&series, &record);
    }
  }
  plan.reads.push_back(&segments::kTotals);
  std::mutex mutex;
  std::map<int, Note> failures;
  parallel_for(static_cast<int>(records.size()), [&](int k) {
    const auto [series, record] = records[k];
    try {
      input.index.content_of(*record->find(segments::kTotals));
    } catch (const FileError& error) {
      const std::lock_guard lock(mutex);
      failures.emplace(k, Note{Severity::Failed, error.what(), record->time, false, series->number});
    }
  });
  for (const auto& failure : failures) plan.notes.push_back(failure.second);
  plan.usable_records += static_cast<int>(records.size() - failures.size());
}

void plan_report(const ReportRequest& request, const PlanInput& input, Plan& plan) {
  const ThreadPool pool(std::min(input.options.threads, available_cpus()));
  const auto report = std::make_shared<Report>(Report{request, input});
  for (const Series& series : input.catalog.series) {
    if (series.family != Family::Output) continue;
    ReportedRegion& region = report->regions[series.number];
    region.runs.emplace_back(input.catalog, series, input.settings);
    const MapLimits own = request.tables_only ? MapLimits{} : limits_for(series, input.index);
    for (std::size_t k = 0; k < own.size(); ++k) region.scales[k] = std::max(region.scales[k], own[k]);
  }
  check_stored_totals(input, plan);
  const auto finish = [&](const Series& series, const Record& record, Task& task) {
    const ReportedRegion& region = report->regions.at(series.number);
    const ReportedSeries& run =
        *std::find_if(region.runs.begin(), region.runs.end(),
                      [&](const ReportedSeries& each) { return &each.series == &series; });
    Hash hash;
    for (const double limit : region.scales) hash.add(std::bit_cast<std::uint64_t>(limit));
    task.name = run.task_name(record);
    task.recipe.settings = hash.value();
    task.recipe.extras = run.areas_hash();
    task.uses({&kReporting, &kAreaBudgets}, cells_of_output(record));
    task.bytes = request.tables_only ? 0 : kPictureBytes;
    task.write = [&run, &record, report](Draft& draft) {
      return draw_and_measure(draft, *report, run, record);
    };
    return true;
  };
  plan_for_outputs(input, plan, Family::Output, kReportMaker, finish, has_only_totals);
  if (!request.tables_only) plan_trace_pictures(input, plan);
  plan.conclude = [report, &plan](const std::vector<Result>& results) {
    const ThreadPool hashing(std::min(report->input.options.threads, available_cpus()));
    return closing_tasks(report, results, traces_among(results), plan.notes);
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
