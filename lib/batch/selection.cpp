#include "batch/selection.hpp"

#include <fmt/format.h>

#include <unordered_map>
#include <unordered_set>

#include "base/text.hpp"
#include "batch/log.hpp"
#include "instruments/jsoc_names.hpp"
#include "record/names.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

/// By name, since the family of a damaged file is only a guess.
bool is_needed(const Description& about, const SegmentList& reads) {
  const auto is_it = [&](const SegmentInfo* segment) { return segment->name == about.segment->name; };
  return about.segment != nullptr && std::any_of(reads.begin(), reads.end(), is_it);
}

/// One note for all the rivals in range, since they mostly have one cause.
void note_rivals(const Catalog& catalog, const SegmentList& reads, const BatchOptions& options,
                 std::vector<Note>& notes) {
  const auto note = [&](std::vector<Rivals> rivals, Severity severity, const char* what, const char* cure) {
    std::erase_if(rivals, [&](const Rivals& pair) {
      return !options.in_range(pair.first->about.time.value_or(Time{})) ||
             (!reads.empty() && !lists(reads, *pair.first->about.segment));
    });
    if (rivals.empty()) return;
    const std::string more =
        rivals.size() > 1 ? fmt::format(" (as do {} more pairs of files)", rivals.size() - 1) : "";
    const char* timeless =
        "they have no time; add T_REC, or TIME in seconds, or list the files in cartesian.records";
    notes.push_back({severity,
                     fmt::format("{} and {} differ, but stand for one segment at one time{}, so {}; {}",
                                 rivals[0].first->path, rivals[0].second->path, more, what,
                                 rivals[0].first->about.time ? cure : timeless),
                     rivals[0].first->about.time, false, rivals[0].first->about.number});
  };
  note(catalog.conflicts, Severity::Failed, "neither is used",
       "give each dataset its own run and folder, or remove one");
  note(catalog.superseded, Severity::Warning, "the first, which is newer, is used", "remove the other");
  note(catalog.derived, Severity::Warning, "the first, which has the JSOC's name, is used",
       "to use the other, give it a folder of its own");
}

Note note_on(const Catalog& catalog, const BrokenFile& broken, const SegmentList& reads) {
  const Description& about = broken.file->about;
  const std::string message = broken.file->path + ": " + about.problem;
  const Severity if_needed = about.blank ? Severity::Warning : Severity::Failed;
  Note note{is_needed(about, reads) && !broken.replaced ? if_needed : Severity::Warning,
            message + (broken.replaced ? " (another copy is used)" : ""), about.time};
  // Where the header cannot be read, the name may still tell.
  note.named_time = about.time ? std::nullopt : time_in_name(lower_case(fits_stem(broken.file->path)));
  if (about.time) note.region = about.number;
  if (is_needed(about, reads) && !broken.replaced)
    note.omission = about.blank ? Omission::Blank : Omission::Damaged;
  for (const Series& series : catalog.series) {
    const auto is_in_name = [&](int number) {
      return file_name(broken.file->path).find(fmt::format(".{}.", number)) != std::string::npos;
    };
    const bool same_harp =
        series.harp > 0 && (about.time ? about.harp == series.harp : is_in_name(series.harp));
    if (same_harp || (!about.time && is_in_name(series.number))) note.region = series.number;
  }
  return note;
}

/// Where nothing else is left to work on, these files are why. Elsewhere only those are named that a user may
/// have meant to be read.
void note_unused(const Catalog& catalog, const Plan& plan, std::vector<Note>& notes) {
  constexpr int kMostNamed = 5;
  const bool only_these = catalog.series.empty() && catalog.broken.empty();
  int count = 0;
  for (const InputFile* file : catalog.unrelated) {
    const std::string message = file->path + " is not read: " + file->about.reason;
    const bool notable = only_these || file->about.instrument == nullptr ||
                         (file->about.near_miss && lists(plan.reads, segments::kMapBr));
    if (notable && ++count <= kMostNamed) {
      notes.push_back({only_these ? Severity::Failed : Severity::Warning, message});
    } else {
      log_debug(message);
    }
  }
  if (count > kMostNamed)
    notes.push_back(
        {Severity::Warning, fmt::format("{} more files are not read; -v names them", count - kMostNamed)});
}

}  // namespace

void trim_plan(Plan& plan, const PlanInput& input, const BatchOptions& options) {
  std::vector<Note> damage;
  for (const Catalog* catalog : {&input.catalog, &input.model}) {
    for (const BrokenFile& broken : catalog->broken) damage.push_back(note_on(*catalog, broken, plan.reads));
    note_rivals(*catalog, plan.reads, options, damage);
    note_unused(*catalog, plan, damage);
  }
  plan.notes.insert(plan.notes.begin(), damage.begin(), damage.end());
  const auto source_of = [](const Task& task) {
    return task.anchor != nullptr && !task.anchor->files.empty() ? task.anchor->files[0]->path : task.name;
  };
  std::unordered_map<std::string, const Task*> names;
  std::unordered_set<std::string> clashes;
  for (const Task& task : plan.tasks) {
    const auto [first, is_new] = names.emplace(task.name, &task);
    if (is_new) continue;
    clashes.insert(task.name);
    plan.notes.push_back(
        {Severity::Failed,
         fmt::format("{} and {} would both give {}, so neither is used: they lie less than a second apart, "
                     "or come from two series; give each its own run and folder",
                     source_of(*first->second), source_of(task), task.name),
         task.time, false, task.region()});
  }
  std::erase_if(plan.tasks, [&](const Task& task) {
    return clashes.contains(task.name) || !options.in_range(task.time);
  });
  std::erase_if(plan.notes, [&](const Note& note) { return note.time && !options.in_range(*note.time); });
}

std::vector<const Task*> tasks_of_shard(const Plan& plan, const Catalog& catalog,
                                        const BatchOptions& options) {
  std::set<Family> families;
  for (const SegmentInfo* segment : plan.reads) families.insert(segment->family);
  std::unordered_map<const Record*, std::int64_t> places;
  std::int64_t records = 0;
  for (const Series& series : catalog.series) {
    for (const Record& record : series.records) {
      places[&record] = records;
      records += families.contains(series.family) && options.in_range(record.time) ? 1 : 0;
    }
  }
  std::vector<const Task*> tasks;
  for (const Task& task : plan.tasks) {
    const std::int64_t place = task.anchor != nullptr ? places.at(task.anchor) : &task - plan.tasks.data();
    const std::int64_t total =
        std::max<std::int64_t>(task.anchor != nullptr ? records : std::ssize(plan.tasks), 1);
    if (std::min(place, total - 1) * options.shard.count / total == options.shard.index)
      tasks.push_back(&task);
  }
  return tasks;
}

}  // namespace poynting
