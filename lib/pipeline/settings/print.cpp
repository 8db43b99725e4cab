#include "pipeline/settings/table.hpp"

namespace poynting {
namespace {

Json nested(const Settings& settings, const std::vector<std::string_view>& prefixes) {
  Json json = Json::object();
  for (const SettingEntry& entry : setting_entries()) {
    if (std::none_of(prefixes.begin(), prefixes.end(),
                     [&](auto prefix) { return entry.key.starts_with(prefix); }))
      continue;
    json[Json::json_pointer("/" + join(split(entry.key, '.'), "/"))] = entry.write(settings);
  }
  return json;
}

Json closed_object() {
  return {{"type", "object"}, {"additionalProperties", false}, {"properties", Json::object()}};
}

}  // namespace

std::string name_of(Terms terms) {
  return fmt::format("P{}{}{}", terms.doppler ? "D" : "", terms.flct ? "F" : "", terms.ideal ? "I" : "");
}

std::string settings_json(const Settings& settings, const std::vector<std::string_view>& prefixes) {
  return nested(settings, prefixes).dump(-1, ' ', true, Json::error_handler_t::replace);
}

std::string settings_json(const Settings& settings) {
  return nested(settings, {""}).dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

std::string settings_schema() {
  Json schema{{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", "poynting settings"}};
  schema.update(closed_object());
  schema["properties"]["$schema"] = {{"type", "string"}};
  for (const SettingEntry& entry : setting_entries()) {
    const std::vector<std::string> parts = split(entry.key, '.');
    Json* group = &schema;
    if (parts.size() > 1) {
      group = &schema["properties"][parts[0]];
      if (group->is_null()) *group = closed_object();
    }
    Json& property = (*group)["properties"][parts.back()];
    property = {{"description", entry.meaning}, {"default", entry.write({})}};
    property.update(entry.schema);
  }
  return schema.dump(2) + "\n";
}

std::vector<std::string> setting_keys() {
  std::vector<std::string> keys;
  for (const SettingEntry& entry : setting_entries()) keys.push_back(entry.key);
  return keys;
}

std::string settings_table() {
  std::string table = "| Key | Default | Values | Meaning |\n|---|---|---|---|\n";
  for (const SettingEntry& entry : setting_entries()) {
    table += fmt::format("| `{}` | `{}` | {} | {} |\n", entry.key, entry.write({}).dump(), entry.expects,
                         entry.meaning);
  }
  return table;
}

}  // namespace poynting
