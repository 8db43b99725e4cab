#include "pipeline/series/catalog.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "base/text.hpp"
#include "record/names.hpp"

namespace poynting {
namespace {

struct SeriesKey {
  Family family;
  std::ptrdiff_t instrument = 0;  ///< Its place in the list.
  int harp = 0;
  int number = 0;
  int width = 0;
  auto operator<=>(const SeriesKey&) const = default;
};

/// Observed series are told apart by HARPNUM alone, since NOAA_AR can change during a region's life.
/// Maps of different sizes come from different instruments.
SeriesKey series_key(const Description& about) {
  const Family family = about.segment->family;
  if (family != Family::Observed)
    return {family, 0, about.harp, about.number, family == Family::Map ? about.shape.cols : 0};
  const auto& all = instruments();
  return {family, std::find(all.begin(), all.end(), about.instrument) - all.begin(), about.harp};
}

void add_to(Record& record, const InputFile& file) {
  const auto same = std::find_if(record.files.begin(), record.files.end(),
                                 [&](auto* other) { return other->about.segment == file.about.segment; });
  if (same == record.files.end()) {
    record.files.push_back(&file);
  } else if (file.status.modified >= (*same)->status.modified) {
    *same = &file;
  }
}

}  // namespace

bool Series::any_has(const SegmentList& segments) const {
  return std::any_of(records.begin(), records.end(),
                     [&](const Record& record) { return record.has(segments); });
}

double Series::commonest_spacing() const {
  std::map<double, int> counts;
  for (std::size_t k = 1; k < records.size(); ++k) ++counts[records[k].time - records[k - 1].time];
  const auto commonest =
      std::max_element(counts.begin(), counts.end(), [](auto& a, auto& b) { return a.second < b.second; });
  return counts.empty() ? 0 : commonest->first;
}

std::string_view Series::name() const {
  return magnetograph != nullptr ? magnetograph->series() : series_name(family);
}

std::string Series::label() const { return fmt::format("{} {}", name(), number); }

Catalog::Catalog(const std::vector<InputFile>& files) {
  std::map<SeriesKey, std::map<Time, Record>> sorted;
  for (const InputFile& file : files) {
    const Description& about = file.about;
    if (about.problem.empty() && about.segment == nullptr) unrelated.push_back(&file);
    if (about.segment == nullptr || (!about.problem.empty() && !about.time)) continue;
    // A damaged file still marks its record's time, so that the cadence does not depend on when the damage
    // shows.
    Record& record = sorted[series_key(about)][about.time.value_or(Time{})];
    if (about.problem.empty()) add_to(record, file);
  }

  std::set<std::string> readable;
  const auto stem = [](const InputFile& file) { return lower_case(fits_stem(file.path)); };
  for (const InputFile& file : files) {
    if (!file.about.problem.empty()) broken.push_back({&file});
  }
  for (const InputFile& file : files) {
    if (!broken.empty() && file.about.problem.empty()) readable.insert(stem(file));
  }
  for (auto& [file, replaced] : broken) {
    const Description& about = file->about;
    replaced = about.segment != nullptr && about.time
                   ? sorted[series_key(about)][*about.time].find(*about.segment) != nullptr
                   : readable.contains(stem(*file));
  }

  for (auto& [key, records] : sorted) {
    Series next{key.family,
                dynamic_cast<const Magnetograph*>(instruments()[key.instrument]),
                key.number,
                key.harp,
                {}};
    for (auto& [time, record] : records) {
      record.time = time;
      if (next.number == 0 && !record.files.empty()) next.number = record.files[0]->about.number;
      next.records.push_back(std::move(record));
    }
    series.push_back(std::move(next));
  }
}

}  // namespace poynting
