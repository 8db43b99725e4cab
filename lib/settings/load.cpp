#include "base/error.hpp"
#include "base/limits.hpp"
#include "record/text_file.hpp"
#include "settings/table.hpp"

#include "settings/json_text.hpp"

namespace poynting {
namespace {

const std::map<std::string, const char*>& presets() {
  static const std::map<std::string, const char*> kPresets{{
                                                               "default",
#include "default.json.inc"
                                                           },
                                                           {
                                                               "budget",
#include "budget.json.inc"
                                                           },
                                                           {
                                                               "survey",
#include "survey.json.inc"
                                                           },
                                                           {
                                                               "jsoc",
#include "jsoc.json.inc"
                                                           },
                                                           {
                                                               "anmhd",
#include "anmhd.json.inc"
                                                           }};
  return kPresets;
}

[[noreturn]] void fail_unknown(const std::string& key) {
  const std::string wanted = lower_case(key.substr(0, 100));
  const auto distance = [&](const SettingEntry& entry) {
    const std::string_view last = std::string_view(entry.key).substr(entry.key.find('.') + 1);
    return std::min(edit_distance(wanted, entry.key),
                    1 + edit_distance(wanted.substr(wanted.find('.') + 1), last));
  };
  const auto& entries = setting_entries();
  const auto nearest = std::min_element(entries.begin(), entries.end(), [&](auto& a, auto& b) {
    return std::pair(distance(a), edit_distance(wanted, a.key)) <
           std::pair(distance(b), edit_distance(wanted, b.key));
  });
  throw UsageError("there is no setting '{}'; did you mean '{}'?", shortened(key), nearest->key);
}

const SettingEntry* find_entry(const std::string& key) {
  const auto& entries = setting_entries();
  const auto found =
      std::find_if(entries.begin(), entries.end(), [&](auto& entry) { return entry.key == key; });
  return found == entries.end() ? nullptr : &*found;
}

void apply_value(Settings& settings, const std::string& key, const Json& value) {
  if (const SettingEntry* entry = find_entry(key)) {
    settings.assigned.insert(key);
    if (entry->read(settings, value)) return;
    throw UsageError("{} must be {}, not {}", key, entry->expects,
                     shortened(value.dump(-1, ' ', false, Json::error_handler_t::replace)));
  }
  const auto& entries = setting_entries();
  const bool is_group = std::any_of(entries.begin(), entries.end(),
                                    [&](auto& entry) { return entry.key.starts_with(key + "."); });
  if (!value.is_object() || (value.empty() && !is_group)) fail_unknown(key);
  for (const auto& [inner, inner_value] : value.items())
    apply_value(settings, fmt::format("{}.{}", key, inner), inner_value);
}

/// On a command line, strings need no quotes and lists no brackets.
Json loose_value(const std::string& text) {
  try {
    return parse_json(text);
  } catch (const Json::exception&) {
    const auto number = parse_number(text);
    return number ? Json(*number) : Json(text);
  }
}

void apply_assignment(Settings& settings, const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos) throw UsageError("write it as key=value");
  const std::string key(trim(assignment.substr(0, equals)));
  const std::string text(trim(assignment.substr(equals + 1)));
  if (const SettingEntry* entry = find_entry(key)) {
    settings.assigned.insert(key);
    Json list = Json::array();
    for (const std::string& item : split(text, ',')) list.push_back(loose_value(std::string(trim(item))));
    for (const Json& value : {loose_value(text), list, Json(text)}) {
      if (entry->read(settings, value)) return;
    }
  }
  apply_value(settings, key, loose_value(text));
}

void require_consistent(const Settings& settings) {
  const PrepSettings& prep = settings.prep;
  if (prep.patch.centre.has_value() != prep.patch.size.has_value() ||
      prep.patch.centre.has_value() != prep.patch.reference_time.has_value()) {
    throw UsageError("prep.centre, prep.reference_time and prep.size go together; give all three");
  }
  if (prep.patch.centre && std::abs(prep.patch.centre->at(1)) >= 90)
    throw UsageError("prep.centre is [longitude, latitude]; give a latitude within 90 degrees");
  if (prep.doppler_bias && !prep.bias_table.empty())
    throw UsageError("prep.doppler_bias and prep.bias_table exclude each other; give one");
  constexpr std::size_t kMostKeywords = 99;
  if (settings.budget.keywords.size() > kMostKeywords)
    throw UsageError("budget.keywords has over {} names; give fewer", kMostKeywords);
  // Each sample's totals of each area go into one header.
  constexpr std::size_t kMostAreaSamples = 30000;
  if (settings.uncertainty.samples * (settings.areas.size() + 3) > kMostAreaSamples)
    throw UsageError("uncertainty.samples times the number of areas, plus 3, is over {}; lower one of them",
                     kMostAreaSamples);
  if (settings.flct.threshold_kind == ThresholdKind::FractionOfPeak && settings.flct.threshold > 1) {
    throw UsageError("flct.threshold_kind is \"fraction\"; set flct.threshold from 0 to 1");
  }
}

}  // namespace

std::vector<std::string> preset_names() {
  std::vector<std::string> names;
  for (const auto& entry : presets()) names.push_back(entry.first);
  return names;
}

void apply_settings(Settings& settings, const std::string& text, const std::string& origin) {
  try {
    const Json json = parse_json(text);
    if (!json.is_object())
      throw UsageError("it must hold one JSON object; 'poynting config' prints an example");
    for (const auto& [key, value] : json.items()) {
      if (key != "$schema") apply_value(settings, key, value);
    }
  } catch (const Json::exception& error) {
    const std::string cause = error.what();
    throw UsageError("{}: it is not valid JSON in UTF-8 or UTF-16 ({}); correct it", origin,
                     shortened(cause.substr(cause.find("] ") + 2)));
  } catch (const UsageError& error) {
    throw UsageError("{}: {}", origin, error.what());
  }
  settings.prep.bias_table = resolve_path(settings.prep.bias_table, origin);
  for (ListedRecord& record : settings.listed_records) {
    for (auto& [component, file] : record.files) file = resolve_path(file, origin);
  }
}

Settings load_settings(const SettingsSources& sources) {
  Settings settings;
  for (const std::string& file : sources.files) apply_settings(settings, read_text(file), file);
  for (const std::string& name : sources.presets) {
    if (!presets().contains(name))
      throw UsageError("there is no preset '{}'; choose one of {}", name, join(preset_names(), ", "));
    apply_settings(settings, presets().at(name), "the preset " + name);
  }
  settings.assigned.clear();  // One settings file serves many commands.
  for (const std::string& assignment : sources.assignments) {
    try {
      apply_assignment(settings, assignment);
    } catch (const UsageError& error) {
      throw UsageError("--set {}: {}", shortened(assignment), error.what());
    }
  }
  require_consistent(settings);
  return settings;
}

}  // namespace poynting
