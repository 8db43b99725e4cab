#include <bit>

#include "base/angles.hpp"
#include "base/hash.hpp"
#include "batch/usable.hpp"
#include "record/segments.hpp"
#include "report/comparison.hpp"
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

Metrics draw_and_measure(Draft& draft, const Series& series, const Record& record, const MapLimits& limits) {
  RecordReader reader(series, record, output_segments(record));
  reader.require_finite();
  const OutputRecord output = read_output(reader);
  add_pictures(draft, output, limits);
  const Patch patch = output.info.frame.patch();
  const Field<Cell> br = mean(output.solution.before.r, output.solution.after.r);
  Metrics metrics = check_output(reader, output);
  metrics.merge(totals_of(output));
  metrics["unsigned_flux"] = square(kCmPerKm) * integrate_unsigned(patch, br);
  metrics["net_flux"] = total(patch, br);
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

std::vector<Task> page_task(const std::vector<History>& histories, const std::vector<TraceSummary>& traces,
                            const std::vector<Note>& notes) {
  if (histories.empty() && traces.empty()) return {};
  std::vector<std::string> warnings;
  warnings.reserve(notes.size());
  for (const Note& note : notes) {
    if (!note.follows) warnings.push_back(note.message);
  }
  std::map<std::string, std::string> files{{"index.html", format_page(histories, traces, warnings)}};
  for (const History& history : histories) files[csv_name(history)] = format_csv(history);
  for (const Comparison& comparison : compare_methods(histories))
    files[comparison.csv_name()] = comparison.csv();
  Hash hash;
  for (const auto& [name, text] : files) hash.add(name).add(text);
  Task task;
  task.name = kReportMaker;
  task.recipe = {kReportMaker, hash.value()};
  task.write = [files = std::move(files)](Draft& draft) {
    for (const auto& [name, text] : files) draft.add_file(name, text);
    return Metrics{};
  };
  return {task};
}

void plan_report(const PlanInput& input, Plan& plan) {
  std::map<int, MapLimits> scales;  // The methods of one region share them.
  for (const Series& series : input.catalog.series) {
    if (series.family != Family::Output) continue;
    const MapLimits own = limits_for(series, input.index);
    MapLimits& limits = scales[series.number];
    for (std::size_t k = 0; k < own.size(); ++k) limits[k] = std::max(limits[k], own[k]);
  }
  plan_for_outputs(input, plan, Family::Output, kReportMaker,
                   [&](const Series& series, const Record& record, Task& task) {
                     Hash hash;
                     for (const double limit : scales[series.number])
                       hash.add(std::bit_cast<std::uint64_t>(limit));
                     task.name = report_name(input.catalog, series, record);
                     task.recipe.settings = hash.value();
                     task.uses(kReporting);
                     task.bytes = kPictureBytes;
                     task.write = [&series, &record, limits = scales[series.number]](Draft& draft) {
                       return draw_and_measure(draft, series, record, limits);
                     };
                     return true;
                   });
  plan_trace_pictures(input, plan);
  plan.conclude = [&catalog = input.catalog, &plan](const std::vector<Result>& results) {
    return page_task(histories_of(catalog, results), traces_among(results), plan.notes);
  };
}

}  // namespace

Stage report_stage() {
  return {kReportMaker, "output or trace records ('poynting run' makes the first)", plan_report};
}

}  // namespace poynting
