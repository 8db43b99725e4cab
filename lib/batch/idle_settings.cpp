#include "batch/idle_settings.hpp"

namespace poynting {
namespace {

bool reads_several_times(const Settings& /*settings*/, const Task& task) {
  return task.any_source([&](const Source& source) {
    return source.record->time != task.sources[0].record->time || source.series->family == Family::Observed;
  });
}

bool reads_a_map(const Settings& /*settings*/, const Task& task) {
  return task.any_source([](const Source& source) {
    return source.series->family == Family::Map ||
           (!source.record->files.empty() && source.record->files[0]->about.as_lone_map != nullptr);
  });
}

/// The settings that belong to no one step.
const Declaration kReadingRecords{
    .settings = {keys::kCadence, keys::kGaps, keys::kMaps, keys::kSpacing, keys::kListedRecords},
    .conditions = {{{keys::kCadence, keys::kGaps}, "records are paired or tracked", reads_several_times},
                   {{keys::kMaps}, "the input is a map of Br", reads_a_map},
                   {{keys::kSpacing},
                    "the input is arrays without coordinates",
                    [](const Settings& /*settings*/, const Task& task) { return task.is_flat(); }}}};
const Declaration kWritingRecords{.settings = {keys::kCompression, keys::kWcsStyle}};

/// Empty if a task reads the setting. Otherwise the condition that is not met, which may be "".
std::optional<std::string_view> why_idle(const std::string& key, const Stage& stage, const Plan& plan,
                                         const Settings& settings) {
  std::string_view reason;
  for (const Declaration* step : stage.scope.steps) {
    if (includes(step->settings, key) && reason.empty()) reason = step->when;
  }
  for (const Task& task : plan.tasks) {
    Steps steps = task.steps;
    if (stage.input != InputKind::None) steps.push_back(&kReadingRecords);
    if (stage.writes_records) steps.push_back(&kWritingRecords);
    std::erase_if(steps, [&](const Declaration* step) { return !includes(step->settings, key); });
    bool read = !steps.empty();
    for (const Declaration* step : steps) {
      for (const Condition& condition : step->conditions) {
        if (!includes(condition.settings, key) || condition.holds(settings, task)) continue;
        read = false;
        reason = condition.when;
      }
    }
    if (read) return {};
  }
  return reason;
}

}  // namespace

std::vector<Note> idle_settings(const Stage& stage, const Plan& plan, const Settings& settings) {
  std::vector<Note> notes;
  for (const std::string& key : settings.assigned) {
    // `info` shows what the other commands would make of the input.
    const bool shown =
        stage.name == "info" && (includes(kReadingRecords.settings, key) || key.starts_with(keys::kObserved));
    const auto reason = plan.tasks.empty() || shown ? std::nullopt : why_idle(key, stage, plan, settings);
    if (!reason) continue;
    notes.push_back(
        {Severity::Warning, fmt::format("--set {} has no effect here: {}; leave it out", key,
                                        reason->empty() ? "this command does not read it"
                                                        : fmt::format("it is read only if {}", *reason))});
  }
  return notes;
}

}  // namespace poynting
