#include "base/hash.hpp"
#include "stages/stages.hpp"

namespace poynting {
namespace {

constexpr const char* kDoppcal = "doppcal";

/// Of every record that the folder has a receipt for, so that the table outlives its input and spans all
/// shards.
std::string table_of(const OutputFolder& folder, const std::string& prefix) {
  std::map<Time, std::string> rows;
  for (const std::string& name : committed_records(folder)) {
    auto receipt =
        name.starts_with(prefix) && name.ends_with("_TAI") ? read_receipt(folder, name) : std::nullopt;
    if (!receipt) continue;
    Metrics& metrics = receipt->metrics;
    rows[Time{std::llround(metrics["microseconds"])}] =
        fmt::format("{},{:.0f}", metrics["DOPPNPIX"] > 0 ? fmt::format("{:.3f}", metrics["DOPPBIAS"]) : "",
                    metrics["DOPPNPIX"]);
  }
  std::string table = "T_REC,DOPPBIAS,DOPPNPIX\n";
  for (const auto& [time, row] : rows) table += fmt::format("{},{}\n", jsoc_time(time), row);
  return table;
}

std::string prefix_of(const Series& series) {
  return series.harp == 0 ? "doppcal.disc." : fmt::format("doppcal.{}.", series.number);
}

Task table_task(const Series& series, const std::string& output) {
  Task task;
  task.name = series.harp == 0 ? "doppcal" : fmt::format("doppcal.{}", series.number);
  task.recipe = {kDoppcal, Hash().add(table_of(OutputFolder(output), prefix_of(series))).value()};
  task.write = [output, prefix = prefix_of(series)](Draft& draft) {
    draft.add_file(draft.record() + ".csv", table_of(OutputFolder(output), prefix));
    return Metrics{};
  };
  return task;
}

}  // namespace

Stage doppcal_stage(PilMasks masks, const std::string& output) {
  const auto plan = [masks, output](const PlanInput& input, Plan& plan) {
    note_reads(plan, {Family::Observed}, {.errors = false});
    const std::optional<double> ccd_angle = input.settings.prep.patch.ccd_angle;
    std::vector<const Series*> found;
    for (const Series& series : input.catalog.series) {
      if (ccd_of(series) != nullptr) found.push_back(&series);
    }
    for (const Series* series : found) {
      const SegmentRoles roles = series->magnetograph->roles();
      for (const Record& record : series->records) {
        if (!is_usable(*series, record, roles.field + roles.doppler, plan)) continue;
        const SegmentList segments = roles.field + roles.doppler + record.among(roles.confidence);
        const Shape shape = record.find(*segments[0])->about.shape;
        Task task;
        task.name = prefix_of(*series) + file_name_time(record.time);
        task.time = record.time;
        task.anchor = &record;
        task.recipe = {kDoppcal, ccd_angle ? Hash().add(std::to_string(*ccd_angle)).value() : 0,
                       masks == PilMasks::Write ? 1U : 0U};
        task.uses(kDopplerBias, shape);
        task.sources.push_back({series, &record, segments});
        task.bytes = masks == PilMasks::Write ? stored_size(shape, 1, Storage::Byte) : 0;
        task.memory += 8.0 * 16 * kBandRows * shape.cols;
        task.write = [series, &record, segments, masks, ccd_angle](Draft& draft) {
          return measure_bias(draft, *series, record, segments, masks, ccd_angle);
        };
        plan.tasks.push_back(std::move(task));
        ++plan.usable_records;
      }
    }
    plan.conclude = [found, output](const std::vector<Result>& results) {
      std::vector<Task> tables;
      for (const Series* series : found) {
        const auto is_its = [&](const Result& result) {
          return result.status != Status::Failed && result.name.starts_with(prefix_of(*series));
        };
        if (std::any_of(results.begin(), results.end(), is_its))
          tables.push_back(table_task(*series, output));
      }
      return tables;
    };
  };
  return {kDoppcal,
          "CCD-frame records (field, inclination, azimuth, disambig and vlos_mag)",
          plan,
          {{&kDopplerBias}},
          InputKind::Records,
          false};
}

}  // namespace poynting
