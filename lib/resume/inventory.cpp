#include "resume/inventory.hpp"

#include "base/hash.hpp"
#include "base/text.hpp"
#include "instruments/jsoc_names.hpp"
#include "record/names.hpp"

namespace poynting {
namespace {

/// `prefix` is what the names of the series' records start with.
std::uint64_t key_of(std::string_view prefix, Role role) {
  return Hash().add(prefix).add(role == Role::Model ? 1 : 0).value();
}

}  // namespace

std::uint64_t series_key(const Series& series, Role role) {
  return key_of(fmt::format("{}{}.{}", series.name(), series.family == Family::Observed ? series.variant : "",
                            series.number),
                role);
}

Inventory::Inventory(const PlanInput& input, const std::set<std::string>& withdrawn) : index_(input.index) {
  for (const Role role : {Role::Input, Role::Model}) {
    const Catalog& catalog = role == Role::Input ? input.catalog : input.model;
    for (const Series& series : catalog.series) {
      const std::uint64_t key = series_key(series, role);
      for (const Record& record : series.records) records_.emplace(std::pair(key, record.time), &record);
    }
    for (const auto& [file, replaced] : catalog.broken) {
      const auto time = file->about.time ? file->about.time : time_in_name(lower_case(fits_stem(file->path)));
      if (time && file->about.segment != nullptr && !replaced)
        broken_.emplace(std::pair(file_name_time(*time), file->about.segment->name), file);
    }
    for (const std::string& name : withdrawn) {
      const std::size_t dot = name.rfind('.');
      withdrawn_.emplace(key_of(name.substr(0, dot), role), name.substr(dot + 1));
    }
  }
}

Recipe Inventory::recipe_of(const Task& task) const {
  Recipe recipe = task.recipe;
  for (const Source& source : task.sources) {
    const std::uint64_t key = series_key(*source.series, source.role);
    for (const SegmentInfo* segment : source.record->among(source.segments)) {
      const InputFile& file = *source.record->find(*segment);
      recipe.inputs.insert({key, source.record->time, std::string(segment->name), index_.content_of(file)});
      recipe.uses({"reading", file.about.revision});
    }
    if (source.bias.value_or(0) != 0)
      recipe.given.emplace(source.record->time, std::bit_cast<std::uint64_t>(*source.bias));
  }
  return recipe;
}

InputChange Inventory::compare(const InputFile& file, const InputFingerprint& input) const {
  if (!file.about.problem.empty() && !file.about.passing) return InputChange::Changed;
  try {
    return index_.content_of(file) == input.content ? InputChange::None : InputChange::Changed;
  } catch (const FileError& error) {
    return error.fault() == Fault::Passing ? InputChange::Deleted : InputChange::Changed;
  }
}

InputChange Inventory::change_of(const InputFingerprint& input) const {
  bool lost = false;
  std::optional<InputChange> best;
  for (auto [entry, end] = records_.equal_range({input.series, input.time}); entry != end; ++entry) {
    const Record& record = *entry->second;
    if (lacks_data(record.quality()) || input.segment.empty()) return InputChange::Changed;
    for (const SegmentInfo* segment : record.lost) lost = lost || segment->name == input.segment;
    for (const InputFile* file : record.files) {
      if (file->about.segment->name == input.segment)
        best = std::min(best.value_or(InputChange::Changed), compare(*file, input));
    }
  }
  if (best) return *best;
  if (broken_.empty() && withdrawn_.empty()) return lost ? InputChange::Changed : InputChange::Deleted;
  const std::string when = file_name_time(input.time);
  // A file that is whole, but cannot be used in this run, says nothing against its results.
  for (auto [entry, end] = broken_.equal_range({when, input.segment}); entry != end; ++entry)
    best = std::min(best.value_or(InputChange::Changed),
                    std::max(compare(*entry->second, input), InputChange::Deleted));
  return best.value_or(lost || withdrawn_.contains({input.series, when}) ? InputChange::Changed
                                                                         : InputChange::Deleted);
}

InputChange Inventory::change_of(const Recipe& recipe) const {
  InputChange change = InputChange::None;
  for (const InputFingerprint& input : recipe.inputs) {
    if (change != InputChange::Changed) change = std::max(change, change_of(input));
  }
  return change;
}

std::set<Time> Inventory::times_of(std::uint64_t series) const {
  std::set<Time> times;
  for (auto entry = records_.lower_bound({series, Time{INT64_MIN}});
       entry != records_.end() && entry->first.first == series; ++entry)
    times.insert(entry->first.second);
  return times;
}

}  // namespace poynting
