#include <iterator>

#include "base/error.hpp"
#include "base/text.hpp"
#include "batch/log.hpp"
#include "fits/integrity.hpp"
#include "record/names.hpp"
#include "record/segments.hpp"
#include "stages/stages.hpp"
#include "steps/checks.hpp"
#include "steps/histories.hpp"
#include "steps/record_totals.hpp"

namespace poynting {
namespace {

using namespace segments;

SegmentList required_segments(const Series& series, const Record& record) {
  if (series.family == Family::Output)
    return has_only_totals(record) ? SegmentList{&kTotals} : output_segments(record);
  if (series.family == Family::Potential) return kPhotosphere.list();
  const SegmentList rails = kNudge.r.list() + kNudgeTop.list() + kNudgeBottom.list() + kNudgeRate.h.list();
  return kNudgeRate.r.list() + kNudge.h.list() + (record.among(rails).empty() ? SegmentList{} : rails);
}

Metrics inspect(const Series& series, const Record& record) {
  const SegmentList required = required_segments(series, record);
  for (const SegmentInfo* segment : required) {
    if (record.find(*segment) == nullptr)
      throw DataError("it has no usable {}; compute or copy the record again", segment->name);
  }
  int summed = 0;
  for (const InputFile* file : record.files) {
    const Integrity integrity = check_integrity(*file);
    if (integrity.header_edited)
      throw FileError(file->path,
                      "its header was changed, so its CHECKSUM fails; compute or copy the record again");
    summed += integrity.has_checksum ? 1 : 0;
  }
  Metrics metrics;
  if (has_only_totals(record)) {
    read_totals(*record.find(kTotals));
    metrics["without_maps"] = 1;
  } else if (series.family != Family::Potential) {
    RecordReader reader(series, record, required);
    reader.require_finite();
    if (series.family == Family::Nudge) {
      metrics = check_nudge(reader);
    } else {
      const OutputRecord output = read_output(reader);
      metrics = check_output(reader, output, mean(output.solution.before, output.solution.after));
    }
  }
  metrics["files"] = static_cast<double>(record.files.size());
  metrics["checksums"] = summed;
  metrics["passed"] = failed_checks(metrics).empty() ? 1 : 0;
  return metrics;
}

std::string table_row(const Result& result) {
  const auto cell = [&](const char* key, const char* format) {
    const auto found = result.metrics.find(key);
    return found == result.metrics.end() ? "-" : fmt::format(fmt::runtime(format), found->second);
  };
  return fmt::format(
      "{:<46} {:>9} {:>9} {:>9} {:>8} {:>8} {:>9}  {}\n", result.name, cell("faraday_r", "{:.1e}"),
      cell("faraday_lon", "{:.1e}"), cell("faraday_lat", "{:.1e}"), cell("angle_median_off", "{:.2f}"),
      cell("angle_ninetieth_off", "{:.2f}"), cell("checksums", "{:.0f}") + "/" + cell("files", "{:.0f}"),
      result.status == Status::Failed ? "FAIL" : "pass");
}

}  // namespace

Stage verify_stage() {
  const auto plan = [](const PlanInput& input, Plan& plan) {
    const std::set families{Family::Output, Family::Nudge, Family::Potential};
    std::copy_if(all().begin(), all().end(), std::back_inserter(plan.reads),
                 [&](auto* segment) { return families.contains(segment->family); });
    for (const Series& series : input.catalog.series) {
      if (!families.contains(series.family)) continue;
      for (const Record& record : series.records) {
        Task task;
        task.name = record_name(series.family, series.number, record.time) + run_tag(input.catalog, series);
        task.time = record.time;
        task.anchor = &record;
        task.sources.push_back({&series, &record, record.among(plan.reads)});
        task.memory =
            record.files.empty() ? 0 : 8.0 * 50 * static_cast<double>(record.files[0]->about.shape.size());
        task.inspect = [&series, &record] { return inspect(series, record); };
        plan.tasks.push_back(std::move(task));
        ++plan.usable_records;
      }
    }
  };
  return {"verify", "output, nudge or potential records", plan, {}, InputKind::Records, false};
}

std::string judge_checks(Outcome& outcome) {
  if (outcome.results.empty()) return {};
  std::string table = fmt::format("{:<46} {:^29} {:^17}\n{:<46} {:>9} {:>9} {:>9} {:>8} {:>8} {:>9}\n", "",
                                  "Faraday residual / peak", "|E,B angle - 90|", "record", "r", "lon", "lat",
                                  "median", "90%", "checksums");
  for (Result& result : outcome.results) {
    if (const auto failures = failed_checks(result.metrics); !failures.empty()) {
      result.status = Status::Failed;
      result.message = fmt::format("{}: {}; compute the record again", result.name, join(failures, ", and "));
      log_error(result.message);
      outcome.errors.push_back(result.message);
    }
    table += table_row(result);
  }
  if (std::any_of(outcome.results.begin(), outcome.results.end(),
                  [](const Result& result) { return result.metrics.contains("without_maps"); }))
    table +=
        "A record without maps has only its checksums checked. To check its physics, run again with --set "
        "output.segments=all.\n";
  const bool ran_to_end = outcome.exit_code == static_cast<int>(ExitCode::Done) ||
                          outcome.exit_code == static_cast<int>(ExitCode::NothingDone);
  if (ran_to_end && outcome.count(Status::Failed) > 0)
    outcome.exit_code = static_cast<int>(ExitCode::SomeFailed);
  return table;
}

}  // namespace poynting
