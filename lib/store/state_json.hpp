#pragma once

#include <nlohmann/json.hpp>

namespace poynting {

/// Whether real numbers stand only so many levels down. A negative depth allows none.
inline bool has_reals_only_at(const nlohmann::json& value, int depth, int levels_left = 8) {
  if (!value.is_structured()) return !value.is_number_float() || depth == 0;
  return levels_left > 0 && std::all_of(value.begin(), value.end(), [&](const nlohmann::json& inner) {
           return has_reals_only_at(inner, depth - 1, levels_left - 1);
         });
}

/// Parses a state file. It may have real numbers only under one key, at one depth. Anywhere else they are
/// damage, and could not be turned into whole numbers. The result is then null, so that asking it for a key
/// throws.
inline nlohmann::json parse_state(const std::string& text, std::string_view real_key = {}, int depth = -1) {
  nlohmann::json state = nlohmann::json::parse(text);
  if (!state.is_object()) return {};
  for (const auto& [key, value] : state.items()) {
    if (!has_reals_only_at(value, key == real_key ? depth : -1)) return {};
  }
  return state;
}

}  // namespace poynting
