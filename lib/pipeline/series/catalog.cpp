#include "pipeline/series/catalog.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "base/hash.hpp"
#include "base/text.hpp"
#include "record/names.hpp"

namespace poynting {
namespace {

/// HMI's own series are told apart by HARPNUM alone, since NOAA_AR can change during a region's life.
/// Maps of different sizes come from different instruments.
std::tuple<Family, int, int, int> series_key(const Description& about) {
  const Family family = about.segment->family;
  const bool by_harp = family == Family::SharpCea || family == Family::Ccd;
  return {family, about.harp, by_harp ? 0 : about.number, family == Family::Map ? about.shape.cols : 0};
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

const InputFile* Record::find(const SegmentInfo& segment) const {
  const auto found =
      std::find_if(files.begin(), files.end(), [&](auto* file) { return file->about.segment == &segment; });
  return found == files.end() ? nullptr : *found;
}

bool Record::has(const SegmentList& segments) const {
  return std::all_of(segments.begin(), segments.end(),
                     [&](auto* segment) { return find(*segment) != nullptr; });
}

SegmentList Record::among(const SegmentList& segments) const {
  SegmentList present = segments;
  std::erase_if(present, [&](auto* segment) { return find(*segment) == nullptr; });
  return present;
}

std::uint32_t Record::quality() const {
  std::uint32_t bits = 0;
  for (const InputFile* file : files) bits |= file->about.quality;
  return bits;
}

std::uint64_t Record::fingerprint(const SegmentList& segments) const {
  Hash hash;
  for (const SegmentInfo* segment : segments) {
    if (const InputFile* file = find(*segment)) hash.add(segment->name).add(file->about.fingerprint);
  }
  return hash.value();
}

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

std::string Series::label() const { return fmt::format("{} {}", series_name(family), number); }

Catalog::Catalog(const std::vector<InputFile>& files) {
  std::map<std::tuple<Family, int, int, int>, std::map<Time, Record>> sorted;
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
    Series next{std::get<0>(key), std::get<2>(key), std::get<1>(key), {}};
    for (auto& [time, record] : records) {
      record.time = time;
      if (next.number == 0 && !record.files.empty()) next.number = record.files[0]->about.number;
      next.records.push_back(std::move(record));
    }
    series.push_back(std::move(next));
  }
}

}  // namespace poynting
