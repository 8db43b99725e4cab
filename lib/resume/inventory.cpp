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

Fate Inventory::compare(const InputFile& file, const Ingredient& ingredient) const {
  if (!file.about.problem.empty() && !file.about.passing) return Fate::Changed;
  try {
    return index_.content_of(file) == ingredient.content ? Fate::Unchanged : Fate::Changed;
  } catch (const FileError& error) {
    return error.fault() == Fault::Passing ? Fate::Cleared : Fate::Changed;
  }
}

Fate Inventory::fate_of(const Ingredient& ingredient) const {
  bool lost = false;
  std::optional<Fate> best;
  for (auto [entry, end] = records_.equal_range({ingredient.series, ingredient.time}); entry != end;
       ++entry) {
    const Record& record = *entry->second;
    if (lacks_data(record.quality()) || ingredient.segment.empty()) return Fate::Changed;
    for (const SegmentInfo* segment : record.lost) lost = lost || segment->name == ingredient.segment;
    for (const InputFile* file : record.files) {
      if (file->about.segment->name == ingredient.segment)
        best = std::min(best.value_or(Fate::Changed), compare(*file, ingredient));
    }
  }
  if (best) return *best;
  if (broken_.empty() && withdrawn_.empty()) return lost ? Fate::Changed : Fate::Cleared;
  const std::string when = file_name_time(ingredient.time);
  // A file that is whole, but cannot be used in this run, says nothing against its results.
  for (auto [entry, end] = broken_.equal_range({when, ingredient.segment}); entry != end; ++entry)
    best =
        std::min(best.value_or(Fate::Changed), std::max(compare(*entry->second, ingredient), Fate::Cleared));
  return best.value_or(lost || withdrawn_.contains({ingredient.series, when}) ? Fate::Changed
                                                                              : Fate::Cleared);
}

Fate Inventory::fate_of(const Recipe& recipe) const {
  Fate fate = Fate::Unchanged;
  for (const Ingredient& ingredient : recipe.inputs) {
    if (fate != Fate::Changed) fate = std::max(fate, fate_of(ingredient));
  }
  return fate;
}

std::set<Time> Inventory::times_of(std::uint64_t series) const {
  std::set<Time> times;
  for (auto entry = records_.lower_bound({series, Time{INT64_MIN}});
       entry != records_.end() && entry->first.first == series; ++entry)
    times.insert(entry->first.second);
  return times;
}

}  // namespace poynting
