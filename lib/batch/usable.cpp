#include "batch/usable.hpp"

#include "base/text.hpp"
#include "batch/log.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

bool has_field(const Series& series) {
  const SegmentList radial =
      series.magnetograph != nullptr ? series.magnetograph->roles().radial : segments::kField.r.list();
  return is_snapshot(series.family) && series.any_has(radial);
}

bool overlap(const Series& a, const Series& b) {
  return (a.magnetograph != b.magnetograph || a.variant != b.variant) && a.number == b.number &&
         has_field(a) && has_field(b) && a.records.front().time <= b.records.back().time &&
         b.records.front().time <= a.records.back().time;
}

}  // namespace

std::vector<const Series*> series_of(const Catalog& catalog, const std::vector<Family>& families,
                                     Plan& plan) {
  std::vector<const Series*> chosen;
  for (const Family family : families) {
    for (const Series& series : catalog.series) {
      if (series.family != family) continue;
      const auto rival = std::find_if(chosen.begin(), chosen.end(),
                                      [&](const Series* other) { return overlap(*other, series); });
      if (rival == chosen.end()) {
        chosen.push_back(&series);
      } else {
        plan.notes.push_back({Severity::Warning,
                              fmt::format("{} is left out, since {} covers the same region and times; give "
                                          "each series its own run and folder",
                                          series.label(), (*rival)->label()),
                              {},
                              false,
                              series.number});
      }
    }
  }
  return chosen;
}

std::optional<std::string> quality_warning(const Series& series, const Record& record) {
  const Quality quality = quality_of(record);
  if (quality.harm == Harm::None) return {};
  return fmt::format("region {} at {} has {}, so its results may be wrong; leave it out with {}",
                     series.number, jsoc_time(record.time), quality.text,
                     quality.harm == Harm::Bad ? "--preset budget or clean.quality=reject" : "clean.exclude");
}

void report_flaws(const Series& series, const Record& record, RecordInfo& info) {
  for (const std::string& warning : info.provenance.remarks) log_record_warning(warning, series.number);
  // A record of a pair has the warnings of the two that it came from.
  if (const auto warning = series.family == Family::Output ? std::nullopt : quality_warning(series, record))
    info.provenance.warnings.insert(*warning);
  if (info.bad_pixels > 0)
    log_record_warning(fmt::format("{} has {} pixels without data, which are left out",
                                   label_of(series, record), info.bad_pixels),
                       series.number);
}

bool is_usable(const Series& series, const Record& record, const SegmentList& required, Plan& plan,
               Severity severity) {
  const bool no_data = lacks_data(record.quality());
  if (!no_data && record.has(required)) return true;
  std::vector<std::string> missing;
  for (const SegmentInfo* segment : required) {
    if (record.find(*segment) == nullptr && !record.has_lost(*segment)) missing.emplace_back(segment->name);
  }
  const std::string cause =
      no_data ? fmt::format("its QUALITY of {:#010x} says that it has no data", record.quality())
      : !missing.empty() && record.find(segments::kTotals) != nullptr ? std::string(kMadeWithoutMaps)
      : missing.empty()
          ? "some of its files cannot be used"
          : fmt::format("it is incomplete without {}; add the missing files", join(missing, ", "));
  const std::string example = record.files.empty() ? "" : " (" + record.files[0]->path + ")";
  plan.notes.push_back({severity,
                        fmt::format("{}{} is skipped: {}", label_of(series, record), example, cause),
                        record.time,
                        !no_data && missing.empty(),
                        series.number,
                        {},
                        no_data           ? Omission::Blank
                        : missing.empty() ? Omission::Damaged
                                          : Omission::Incomplete});
  return false;
}

}  // namespace poynting
