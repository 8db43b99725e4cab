#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/text.hpp"
#include "fits/integrity.hpp"
#include "pipeline/series/input_series.hpp"
#include "pipeline/stages/stages.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

using Json = nlohmann::ordered_json;

SegmentList essential_segments(const Series& series) {
  if (series.family == Family::Output) return segments::standard_output();
  return is_snapshot(series.family) ? field_segments(series) : SegmentList{};
}

Json describe_series(const Series& series, const Settings& settings, const BatchOptions& options,
                     Plan& plan) {
  std::vector<const Record*> usable;
  Json records = Json::array();
  for (const Record& record : series.records) {
    if (!options.in_range(record.time)) continue;
    const bool complete = is_usable(series, record, essential_segments(series), plan);
    if (complete) usable.push_back(&record);
    std::vector<std::string_view> names;
    for (const SegmentInfo* segment : record.among(known_segments())) names.push_back(segment->name);
    const Shape shape = record.files.empty() ? Shape{} : record.files[0]->about.shape;
    records.push_back({{"t_rec", jsoc_time(record.time)},
                       {"usable", complete},
                       {"quality", record.quality()},
                       {"size", {shape.cols, shape.rows}},
                       {"segments", names}});
    ++plan.usable_records;
  }
  const Timeline timeline(series, usable, settings.cadence);
  Json gaps = Json::array();
  for (int k = 0; k < timeline.size(); ++k) {
    if (timeline.gap_follows(k))
      gaps.push_back({{"after", jsoc_time(timeline[k].time)}, {"before", jsoc_time(timeline[k + 1].time)}});
  }
  return {{"series", series.name()},
          {"number", series.number},
          {"harp", series.harp},
          {"cadence", timeline.cadence()},
          {"gaps", gaps},
          {"records", records}};
}

std::string as_text(const Json& series) {
  std::string text = fmt::format("{} {}", series["series"].get<std::string>(), series["number"].get<int>());
  if (series["harp"] != 0) text += fmt::format(" (HARP {})", series["harp"].get<int>());
  text += fmt::format(": {} record{}", series["records"].size(), series["records"].size() == 1 ? "" : "s");
  if (series["cadence"] != 0) text += fmt::format(", cadence {:g} s", series["cadence"].get<double>());
  text += "\n";
  for (const Json& record : series["records"]) {
    text += fmt::format(
        "  {}  {} x {}  {}{}{}\n", record["t_rec"].get<std::string>(), record["size"][0].get<int>(),
        record["size"][1].get<int>(), join(record["segments"].get<std::vector<std::string>>(), " "),
        record["quality"] != 0 ? fmt::format("  QUALITY {:#010x}", record["quality"].get<std::uint32_t>())
                               : "",
        record["usable"] ? "" : "  (not usable)");
  }
  for (const Json& gap : series["gaps"])
    text += fmt::format("  gap from {} to {}\n", gap["after"].get<std::string>(),
                        gap["before"].get<std::string>());
  return text;
}

Task checksum_task(const Series& series, const Record& record) {
  Task task;
  task.name = fmt::format("{} of HARP {}, {} wide", label_of(series, record), series.harp,
                          record.files[0]->about.shape.cols);
  task.time = record.time;
  task.anchor = &record;
  task.inspect = [&record] {
    for (const InputFile* file : record.files) check_integrity(*file);
    return Metrics{};
  };
  return task;
}

}  // namespace

Stage info_stage(Depth depth, const BatchOptions& options, Listing& listing) {
  const auto plan = [depth, &options, &listing](const PlanInput& input, Plan& plan) {
    Json found{
        {"format", 1}, {"series", Json::array()}, {"problems", Json::array()}, {"unrelated", Json::array()}};
    listing.text.clear();
    for (const Series& series : input.catalog.series) {
      found["series"].push_back(describe_series(series, input.settings, options, plan));
      listing.text += as_text(found["series"].back());
      for (const Record& record : series.records) {
        if (depth == Depth::Checksums && !record.files.empty())
          plan.tasks.push_back(checksum_task(series, record));
      }
    }
    for (const BrokenFile& broken : input.catalog.broken) {
      found["problems"].push_back({{"file", broken.file->path},
                                   {"problem", broken.file->about.problem},
                                   {"replaced", broken.replaced}});
      listing.text +=
          printable(fmt::format("problem: {}: {}", broken.file->path, broken.file->about.problem)) + "\n";
    }
    for (const InputFile* file : input.catalog.unrelated) found["unrelated"].push_back(file->path);
    if (!input.catalog.unrelated.empty())
      listing.text += fmt::format("other files, which are not read: {} (-v names them)\n",
                                  input.catalog.unrelated.size());
    listing.json = found.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
  };
  return {"info", "records", plan};
}

}  // namespace poynting
