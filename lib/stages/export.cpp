#include "base/text.hpp"
#include "batch/log.hpp"
#include "export/format.hpp"
#include "record/names.hpp"
#include "record/segments.hpp"
#include "stages/stages.hpp"
#include "steps/histories.hpp"
#include "steps/input_series.hpp"

namespace poynting {
namespace {

using Records = std::vector<const Record*>;

class Exporter {
 public:
  /// `tag` tells the series from others of its region.
  Exporter(const Format& format, const Series& series, const std::string& tag, const Settings& settings,
           Plan& plan)
      : format_(format),
        series_(series),
        region_(std::to_string(series.number) + tag),
        settings_(settings),
        plan_(plan) {}

  void plan(const BatchOptions& options) {
    Records records;
    SegmentList present;
    for (const Record& record : series_.records) {
      if (!options.in_range(record.time) || !is_usable(series_, record, {}, plan_)) continue;
      records.push_back(&record);
      present = present + record.among(segments::all()) + record.lost;
    }
    if (records.empty()) return;
    SegmentList distinct = segments::all();
    std::erase_if(distinct, [&](const SegmentInfo* segment) {
      return !lists(present, *segment) || segment == &segments::kTotals;
    });
    segments_ = format_.needs(series_.family, distinct);
    if (segments_.empty())
      segments_ = segments::kEnergy.list();  // Its records have no maps, and are refused below.
    plan_.reads = plan_.reads + segments_;
    if (format_.span == Format::Span::Record) {
      for (const Record* record : records) {
        if (is_complete(*record))
          add_task(record_name(series_.family, series_.number, record->time), {record});
      }
    } else if (std::all_of(records.begin(), records.end(), [&](auto* record) {
                 return is_complete(*record) && has_size_of(*record, *records[0]);
               })) {
      note_gaps(records);
      add_task(fmt::format("{}.{}.{}", series_.name(), region_, format_.name), records);
    }
  }

 private:
  bool refuse(const Record& record, const std::string& cause) const {
    const std::string example = record.files.empty() ? "" : " (" + record.files[0]->path + ")";
    plan_.notes.push_back(
        {Severity::Failed,
         fmt::format("{}{} cannot be exported: {}", label_of(series_, record), example, cause), record.time,
         false, series_.number});
    return false;
  }

  bool is_complete(const Record& record) const {
    std::vector<std::string> missing;
    for (const SegmentInfo* segment : segments_) {
      if (record.find(*segment) == nullptr) missing.emplace_back(segment->name);
    }
    if (!missing.empty() && record.find(segments::kTotals) != nullptr)
      return refuse(record, std::string(kMadeWithoutMaps));
    return missing.empty() || refuse(record, fmt::format("it has no usable {}; --format {} takes {}",
                                                         join(missing, ", "), format_.name, format_.wants));
  }

  bool has_size_of(const Record& record, const Record& first) const {
    const Shape own = record.find(*segments_[0])->about.shape;
    const Shape usual = first.find(*segments_[0])->about.shape;
    return own == usual ||
           refuse(record, fmt::format("its grid of {} x {} differs from the first record's {} x {}; export "
                                      "each part to its own folder, with --from and --to",
                                      own.cols, own.rows, usual.cols, usual.rows));
  }

  void note_gaps(const Records& records) const {
    const Timeline timeline(series_, records, {});
    for (int k = 0; k < timeline.size(); ++k) {
      // Records of pairs follow each other if one starts where the other ends, however long they are.
      const Record& next = timeline[std::min(k + 1, timeline.size() - 1)];
      const auto start = timeline[k].files[0]->about.start;
      const auto next_start = next.files[0]->about.start;
      if (start && next_start ? *next_start - timeline[k].time <= (timeline[k].time - *start) + 1
                              : !timeline.gap_follows(k))
        continue;
      plan_.notes.push_back({Severity::Skipped,
                             label_of(series_, timeline[k]) +
                                 " is followed by a gap, which the export does not fill; "
                                 "add the missing records, or run with gaps=bridge",
                             timeline[k].time, false, series_.number});
    }
  }

  void add_task(std::string name, const Records& records) const {
    Task& task = plan_.tasks.emplace_back();
    task.name =
        std::move(name) + (format_.span == Format::Span::Record ? fmt::format(".{}", format_.name) : "");
    task.time = records[0]->time;
    task.whole_series = format_.span == Format::Span::Series;
    task.recipe = {"export", settings_hash(settings_, series_.family, kRounding.settings)};
    task.uses(kRounding);
    task.recipe.uses({format_.name, format_.revision});
    for (const Record* record : records) {
      task.sources.push_back({&series_, record, segments_});
      for (const SegmentInfo* segment : segments_)
        task.bytes += 2.0 * static_cast<double>(record->find(*segment)->status.size);
    }
    task.memory = 8.0 * 30 * static_cast<double>(records[0]->find(*segments_[0])->about.shape.size());
    task.write = [&format = format_, &series = series_, region = region_, records, segments = segments_,
                  precision = settings_.write.precision](Draft& draft) {
      std::optional<Frame> grid;
      const auto load = [&](const Record& record, const SegmentList& wanted) {
        RecordReader reader(series, record, wanted);
        if (series.family != Family::Trace) reader.require_finite();
        if (!grid) grid = reader.info().frame;
        if (!grid->same_rows(reader.info().frame))
          throw DataError(
              "the grid of {} differs in spacing or latitude from the first record's; export each part to "
              "its own folder, with --from and --to",
              reader.path());
        draft.add_warnings(reader.info().provenance.warnings);
        LoadedRecord loaded{reader.info(), {}};
        for (const SegmentInfo* segment : wanted) loaded.images[segment] = reader.take_pixels(*segment);
        return loaded;
      };
      format.write({series.family, region, record_name(series.family, series.number, records[0]->time),
                    records, segments, precision, load},
                   draft);
      return Metrics{{"records", records.size()}};
    };
  }

  const Format& format_;
  const Series& series_;
  std::string region_;
  const Settings& settings_;
  Plan& plan_;
  SegmentList segments_;
};

}  // namespace

std::vector<std::string> format_names() {
  std::vector<std::string> names;
  for (const Format* format : formats()) names.emplace_back(format->name);
  return names;
}

Stage export_stage(const std::string& name, const BatchOptions& options) {
  const auto found = std::find_if(formats().begin(), formats().end(),
                                  [&](const Format* format) { return format->name == name; });
  if (found == formats().end())
    throw UsageError("--format must be one of {}, not '{}'", join(format_names(), ", "), name);
  const auto plan = [&format = **found, &options](const PlanInput& input, Plan& plan) {
    for (const Series* series : series_of(input.catalog, format.families, plan)) {
      plan.usable_records += static_cast<int>(series->records.size());
      Exporter(format, *series, run_tag(input.catalog, *series), input.settings, plan).plan(options);
    }
    for (const Series& series : input.catalog.series) {
      if (std::count(format.families.begin(), format.families.end(), series.family) == 0)
        log_info(fmt::format("{} is not exported: --format {} takes {}", series.label(), format.name,
                             format.wants));
    }
  };
  return {"export", std::string((*found)->wants), plan, {{&kRounding}, name}, InputKind::Records, false};
}

}  // namespace poynting
