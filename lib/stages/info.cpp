#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/text.hpp"
#include "fits/integrity.hpp"
#include "record/segments.hpp"
#include "stages/stages.hpp"
#include "steps/input_series.hpp"

namespace poynting {
namespace {

using Json = nlohmann::ordered_json;

SegmentList essential_segments(const Series& series, const Record& record) {
  if (record.find(segments::kTotals) != nullptr) return {};
  if (series.family == Family::Output) return segments::standard_output();
  return is_snapshot(series.family) ? field_segments(series) : SegmentList{};
}

Json describe_series(const Series& series, const Settings& settings, const BatchOptions& options,
                     Plan& plan) {
  std::vector<const Record*> usable;
  Json records = Json::array();
  for (const Record& record : series.records) {
    if (!options.in_range(record.time)) continue;
    const bool complete = is_usable(series, record, essential_segments(series, record), plan);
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
  return {{"series", series.name()},   {"number", series.number},       {"harp", series.harp},
          {"variant", series.variant}, {"cadence", timeline.cadence()}, {"gaps", gaps},
          {"records", records}};
}

std::string as_text(const Json& series) {
  std::string text = fmt::format("{} {}", series["series"].get<std::string>(), series["number"].get<int>());
  if (series["harp"] != 0) text += fmt::format(" (HARP {})", series["harp"].get<int>());
  if (!series["variant"].get<std::string>().empty())
    text += printable(", as " + series["variant"].get<std::string>());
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

/// What each file is, or why it is not used.
Json describe_files(const Catalog& catalog) {
  std::map<std::string, Json> files;
  const auto add = [&](const InputFile& file, const std::string& why_not) {
    const Description& about = file.about;
    Json entry{{"file", file.path},
               {"instrument", about.instrument != nullptr ? about.instrument->name() : "unknown"},
               {"used", why_not.empty()}};
    if (about.segment != nullptr)
      entry.update({{"segment", about.segment->name}, {"quantity", about.segment->meaning}});
    if (!why_not.empty()) entry["reason"] = why_not;
    files.emplace(file.path, std::move(entry));
  };
  for (const Series& series : catalog.series) {
    for (const Record& record : series.records) {
      for (const InputFile* file : record.files) add(*file, "");
    }
  }
  for (const BrokenFile& broken : catalog.broken) add(*broken.file, broken.file->about.problem);
  for (const InputFile* file : catalog.unrelated) add(*file, file->about.reason);
  for (const auto& [first, second] : catalog.conflicts) {
    add(*first, "it contradicts " + second->path);
    add(*second, "it contradicts " + first->path);
  }
  for (const InputFile* file : catalog.spare) add(*file, "another file stands for the same segment and time");
  Json list = Json::array();
  for (auto& [path, entry] : files) list.push_back(std::move(entry));
  return list;
}

std::string file_line(const Json& file) {
  const auto text = [&](const char* key) { return file[key].get<std::string>(); };
  return printable(fmt::format("  {}: {}, {}", text("file"), text("instrument"),
                               file["used"] ? fmt::format("{} ({})", text("segment"), text("quantity"))
                                            : "not used: " + text("reason"))) +
         "\n";
}

Task checksum_task(const Series& series, const Record& record) {
  Task task;
  task.name = fmt::format("{} of HARP {}, from {}, {} wide", label_of(series, record), series.harp,
                          record.files[0]->about.instrument->name(), record.files[0]->about.shape.cols);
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
    found["files"] = describe_files(input.catalog);
    listing.text += "files:\n";
    for (const Json& file : found["files"]) listing.text += file_line(file);
    listing.json = found.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
  };
  return {"info", "FITS files of the magnetic field, or records", plan, {}, InputKind::Records, false};
}

}  // namespace poynting
