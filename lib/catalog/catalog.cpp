#include "catalog/catalog.hpp"

#include <fmt/format.h>

#include <iterator>
#include <map>
#include <set>
#include <tuple>

#include "base/text.hpp"
#include "instruments/jsoc_names.hpp"
#include "record/names.hpp"

namespace poynting {
namespace {

struct SeriesKey {
  Family family;
  std::ptrdiff_t instrument = 0;  ///< Its place in the list.
  int harp = 0;
  int number = 0;
  int width = 0;
  std::string_view variant = {};
  std::string_view run = {};

  auto tied() const { return std::tie(family, instrument, harp, number, width, variant, run); }
  bool operator<(const SeriesKey& other) const { return tied() < other.tied(); }
};

/// Observed series are told apart by HARPNUM alone, since NOAA_AR can change during a region's life.
/// Maps of different sizes come from different instruments.
SeriesKey series_key(const InputFile& file) {
  const Description& about = file.about;
  const Family family = about.segment->family;
  if (family != Family::Observed)
    return {family,        0,       about.harp, about.number, family == Family::Map ? about.shape.cols : 0,
            about.variant, file.run};
  const auto& all = instruments();
  return {family,       std::find(all.begin(), all.end(), about.instrument) - all.begin(), about.harp, 0, 0,
          about.variant};
}

bool is_readable(const InputFile& file) {
  return file.about.segment != nullptr && file.about.problem.empty();
}

std::string stem_of(const InputFile& file) {
  return std::string(download_stem(lower_case(fits_stem(file.path))));
}

/// The folder and the stem, which repeated downloads share.
std::string download_of(const InputFile& file) {
  return file.path.substr(0, file.path.rfind('/') + 1) + stem_of(file);
}

/// The same without the segment, which the files of one record share.
std::string record_path(const InputFile& file) {
  const std::string path = download_of(file);
  return path.substr(0, path.size() - segment_word(stem_of(file)).size());
}

/// Of the files for one slot, newest first. Null if they contradict each other.
const InputFile* choose(const std::vector<const InputFile*>& copies, Catalog& catalog) {
  std::map<std::string, const InputFile*> newest;
  std::vector<Rivals> superseded;
  for (const InputFile* file : copies) {
    const auto [place, is_newest] = newest.emplace(download_of(*file), file);
    if (file->about.version == (is_newest ? copies[0] : place->second)->about.version) continue;
    if (is_newest) {
      catalog.conflicts.push_back({copies[0], file});
      return nullptr;
    }
    superseded.push_back({place->second, file});
  }
  catalog.superseded.insert(catalog.superseded.end(), superseded.begin(), superseded.end());
  return copies[0];
}

/// Beside a file with the JSOC's name, one whose name has further words is something that the user made of
/// it.
void prefer_plain_names(std::vector<const InputFile*>& copies, Catalog& catalog) {
  const auto others = std::stable_partition(copies.begin(), copies.end(),
                                            [](auto* file) { return !file->about.has_added_words; });
  if (others == copies.begin()) return;
  for (auto file = others; file != copies.end(); ++file) {
    catalog.spare.push_back(*file);
    if ((*file)->about.version != copies[0]->about.version) catalog.derived.push_back({copies[0], *file});
  }
  copies.erase(others, copies.end());
}

/// Leaves at most one file for each segment.
void settle(Record& record, Catalog& catalog) {
  std::vector<const InputFile*> open = std::exchange(record.files, {});
  while (!open.empty()) {
    const SegmentInfo* segment = open[0]->about.segment;
    const auto others = std::stable_partition(open.begin(), open.end(),
                                              [&](auto* file) { return file->about.segment == segment; });
    std::vector<const InputFile*> copies(open.begin(), others);
    open.erase(open.begin(), others);
    std::sort(copies.begin(), copies.end(), [](auto* a, auto* b) {
      return std::tie(a->status.modified, a->path) > std::tie(b->status.modified, b->path);
    });
    prefer_plain_names(copies, catalog);
    const InputFile* chosen = copies.size() == 1 ? copies[0] : choose(copies, catalog);
    if (chosen != nullptr) record.files.push_back(chosen);
    if (chosen == nullptr) record.lost.push_back(segment);
    catalog.spare.insert(catalog.spare.end(), copies.begin() + (chosen != nullptr ? 1 : 0), copies.end());
  }
}

using Sorted = std::map<SeriesKey, std::map<Time, Record>>;

/// Moves Doppler data to the series that borrows them, out of series that have no field of their own.
void lend_doppler_data(Sorted& sorted) {
  for (auto& [key, records] : sorted) {
    const auto* borrower = dynamic_cast<const Magnetograph*>(instruments()[key.instrument]);
    if (borrower == nullptr || !borrower->borrows_doppler_data()) continue;
    const SegmentList wanted = borrower->roles().doppler + borrower->roles().confidence;
    const auto has_only_those = [&](const auto& entry) {
      return entry.second.among(wanted).size() == entry.second.files.size();
    };
    for (auto other = sorted.begin(); other != sorted.end();) {
      const bool lends = other->first.harp == key.harp &&
                         std::all_of(other->second.begin(), other->second.end(), has_only_those);
      for (const auto& [time, record] : other->second) {
        if (lends)
          records[time].files.insert(records[time].files.end(), record.files.begin(), record.files.end());
      }
      other = lends ? sorted.erase(other) : std::next(other);
    }
  }
}

/// Finds out which damaged files have a readable copy, and which records lack the others.
void place_broken(Sorted& sorted, std::vector<BrokenFile>& broken) {
  std::set<std::string> readable;
  std::map<std::string, Record*> by_path;
  for (auto& [key, records] : sorted) {
    for (auto& [time, record] : records) {
      for (const InputFile* file : record.files) {
        readable.insert(stem_of(*file));
        by_path[record_path(*file)] = &record;
      }
    }
  }
  for (auto& [file, replaced] : broken) {
    const Description& about = file->about;
    const bool placed = about.segment != nullptr && about.time;
    Record* record = placed ? &sorted[series_key(*file)][*about.time] : by_path[record_path(*file)];
    replaced = placed ? record->find(*about.segment) != nullptr : readable.contains(stem_of(*file));
    if (record != nullptr && about.segment != nullptr && !replaced) record->lost.push_back(about.segment);
  }
}

}  // namespace

bool Series::has_any_between(Time start, Time end) const {
  const auto record =
      std::partition_point(records.begin(), records.end(), [&](const Record& r) { return r.time <= start; });
  const auto named = unreadable.upper_bound(start);
  return (record != records.end() && record->time < end) || (named != unreadable.end() && *named < end);
}

bool Series::any_has(const SegmentList& segments) const {
  return std::any_of(records.begin(), records.end(),
                     [&](const Record& record) { return record.has(segments); });
}

const Record* Series::find(Time time) const {
  const auto found =
      std::partition_point(records.begin(), records.end(), [&](const Record& r) { return r.time < time; });
  return found != records.end() && found->time == time ? &*found : nullptr;
}

std::set<Time> Series::times() const {
  std::set<Time> all;
  for (const Record& record : records) all.insert(all.end(), record.time);
  return all;
}

std::string_view Series::name() const {
  return magnetograph != nullptr ? magnetograph->series() : series_name(family);
}

std::string Series::label() const {
  if (!run.empty()) return fmt::format("{} {} ({})", name(), number, run);
  if (family == Family::Output && !variant.empty()) return fmt::format("{} {} ({})", name(), number, variant);
  return fmt::format("{} {}", variant.empty() ? name() : variant, number);
}

std::vector<InputFile*> files_sharing_slots(std::vector<InputFile>& files) {
  std::map<SeriesKey, std::map<Time, std::vector<InputFile*>>> records;
  for (InputFile& file : files) {
    if (is_readable(file)) records[series_key(file)][file.about.time.value_or(Time{})].push_back(&file);
  }
  std::vector<InputFile*> sharing;
  for (const auto& [key, times] : records) {
    for (const auto& entry : times) {
      const std::vector<InputFile*>& record = entry.second;
      std::copy_if(record.begin(), record.end(), std::back_inserter(sharing), [&](const InputFile* file) {
        return std::count_if(record.begin(), record.end(),
                             [&](auto* other) { return other->about.segment == file->about.segment; }) > 1;
      });
    }
  }
  return sharing;
}

Catalog::Catalog(const std::vector<InputFile>& files) {
  Sorted sorted;
  std::set<Time> unreadable;
  for (const InputFile& file : files) {
    const Description& about = file.about;
    if (is_readable(file)) sorted[series_key(file)][about.time.value_or(Time{})].files.push_back(&file);
    if (about.problem.empty() && about.segment == nullptr) unrelated.push_back(&file);
    if (about.problem.empty()) continue;
    broken.push_back({&file});
    if (const auto time = about.time ? std::nullopt : time_in_name(stem_of(file))) unreadable.insert(*time);
  }
  lend_doppler_data(sorted);
  for (auto& [key, records] : sorted) {
    for (auto& [time, record] : records) settle(record, *this);
  }
  // A damaged file still marks its record's time, so that the cadence does not depend on when the damage
  // shows.
  if (!broken.empty()) place_broken(sorted, broken);

  for (auto& [key, records] : sorted) {
    Series next{key.family, dynamic_cast<const Magnetograph*>(instruments()[key.instrument]),
                key.number, key.harp,
                {},         std::string(key.variant),
                unreadable, std::string(key.run)};
    for (auto& [time, record] : records) {
      record.time = time;
      if (next.number == 0 && !record.files.empty()) next.number = record.files[0]->about.number;
      next.records.push_back(std::move(record));
    }
    series.push_back(std::move(next));
  }
}

}  // namespace poynting
