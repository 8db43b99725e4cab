#include "resume/migration.hpp"

#include "base/hash.hpp"
#include "instruments/segment_image.hpp"
#include "store/format1.hpp"

namespace poynting {
namespace {

using Fingerprints = std::set<std::pair<Time, std::uint64_t>>;

std::uint64_t fingerprint_of(const Source& source) {
  const std::uint64_t files = format1_fingerprint(*source.record, source.segments);
  return source.bias ? Hash().add(files).add(std::bit_cast<std::uint64_t>(*source.bias)).value() : files;
}

Fingerprints fingerprints_of(const Task& task, const Settings& settings) {
  if (task.sources.empty()) return task.recipe.given;
  Fingerprints all;
  Fingerprints model;
  for (const Source& source : task.sources) {
    const bool apart = source.role == Role::Model && task.recipe.maker == "nudge";
    (apart ? model : all).emplace(source.record->time, fingerprint_of(source));
  }
  if (model.empty()) return all;
  Hash digest;
  for (const auto& [time, fingerprint] : model) digest.add(time.microseconds).add(fingerprint);
  const Family family = task.sources.back().series->family;
  all.emplace(task.time, Hash().add(digest.add(0).value()).add(settings_hash(settings, family, {})).value());
  return all;
}

/// Format 1 took fill values for data, and only the pixels show them.
bool has_fill_values(const Source& source) {
  if (source.segments.empty() || source.series->family == Family::Output) return false;
  const SegmentList segments = source.record->among(source.segments);
  return std::any_of(segments.begin(), segments.end(), [&](const SegmentInfo* segment) {
    return segment->largest != 0 && SegmentImage(*source.record->find(*segment)).has_fill_values();
  });
}

}  // namespace

Migration::Migration(const PlanInput& input, const std::vector<Task>& tasks, const OutputFolder& folder)
    : input_(input), folder_(folder) {
  for (const Task& task : tasks) {
    settings_.insert(task.recipe.settings);
    for (const Source& source : task.sources) sources_.emplace(source.record, &source);
  }
}

bool Migration::upgrade(Receipt& receipt, const Task& task, const Recipe& wanted) const {
  Recipe& recipe = receipt.recipe;
  if (!recipe.same_method(wanted) || recipe.settings != wanted.settings) return false;
  const Fingerprints today = fingerprints_of(task, input_.settings);
  if (!std::includes(recipe.given.begin(), recipe.given.end(), today.begin(), today.end())) return false;
  const auto is_whole_with_fill = [](const Source& source) {
    return (source.bias || source.series->family == Family::Map) && has_fill_values(source);
  };
  if (std::any_of(task.sources.begin(), task.sources.end(), is_whole_with_fill)) return false;

  Recipe upgraded = wanted;
  upgraded.extras = recipe.extras;
  if (recipe.given != today) {
    if (task.sources.empty() || change_of(task.name, receipt) != InputChange::Deleted) return false;
    const Series& series = *task.sources[0].series;
    for (const auto& [time, fingerprint] : recipe.given) {
      if (series.find(time) == nullptr)
        upgraded.inputs.insert({series_key(series, Role::Input), time, "", 0});
    }
  }
  recipe = std::move(upgraded);
  receipt.time = task.time;
  receipt.format = kStateFormat;
  return true;
}

bool Migration::is_ours(const Receipt& receipt) const {
  if (!settings_.contains(receipt.recipe.settings)) return false;
  // The hash leaves out how records were paired.
  if (!receipt.pair || receipt.files.empty()) return true;
  if (receipt.metrics.contains("bridged") && input_.settings.gaps != Gaps::bridge()) return false;
  try {
    return find_image(folder_.file(receipt.files[0].name)).header.text("CMDLINE") ==
           input_.settings.write.command_line;
  } catch (const FileError&) {
    return false;
  }
}

InputChange Migration::change_of(const std::string& name, const Receipt& receipt) const {
  const Fingerprints& stored = receipt.recipe.given;
  const auto change_in = [&](const Record& record) {
    if (lacks_data(record.quality()) || !record.lost.empty()) return InputChange::Changed;
    auto [source, end] = sources_.equal_range(&record);
    if (source == end) return InputChange::None;
    for (; source != end; ++source) {
      const SegmentList br{source->second->segments.at(0)};
      if (stored.contains({record.time, fingerprint_of(*source->second)}) ||
          stored.contains({record.time, format1_fingerprint(record, br)}))
        return InputChange::None;
    }
    return InputChange::Changed;
  };
  InputChange change = InputChange::None;
  for (const auto& [time, fingerprint] : stored) {
    std::optional<InputChange> best;
    for (const Series& series : input_.catalog.series) {
      const Record* record = series.find(time);
      if (record != nullptr && name.find(fmt::format(".{}.", series.number)) != std::string::npos)
        best = std::min(best.value_or(InputChange::Changed), change_in(*record));
    }
    change = std::max(change, best.value_or(InputChange::Deleted));
  }
  return change;
}

}  // namespace poynting
