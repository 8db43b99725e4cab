#pragma once

#include "settings/codec.hpp"
#include "settings/settings.hpp"

namespace poynting {

struct SettingEntry {
  std::string key;
  std::string meaning;
  std::string expects;
  Json schema;
  std::function<bool(Settings&, const Json&)> read;  ///< False for a value that is not allowed.
  std::function<Json(const Settings&)> write;
};

/// It throws a UsageError for an area that is wrong in a way that it can name.
Codec<std::vector<NamedArea>> area_list();

/// The one declaration of each setting. Parsing, checks, the schema and the docs all come from it.
const std::vector<SettingEntry>& setting_entries();

}  // namespace poynting
