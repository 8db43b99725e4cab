#pragma once

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <functional>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "fits/time.hpp"

namespace poynting {

using Json = nlohmann::ordered_json;

/// How values of one kind are written in JSON.
template <class T>
struct Codec {
  std::string expects;  ///< Completes "must be ...".
  Json schema;
  std::function<std::optional<T>(const Json&)> parse;  ///< Empty for a value that is not allowed.
  std::function<Json(const T&)> print = [](const T& value) -> Json {
    if constexpr (std::is_constructible_v<Json, T> && !std::is_enum_v<T> && !std::is_pointer_v<T>)
      return value;
    return {};
  };
};

namespace codec {

inline Codec<double> number(double least, double most) {
  return {fmt::format("a number from {:g} to {:g}", least, most),
          {{"type", "number"}, {"minimum", least}, {"maximum", most}},
          [=](const Json& json) {
            return json.is_number() && json.get<double>() >= least && json.get<double>() <= most
                       ? std::optional(json.get<double>())
                       : std::nullopt;
          }};
}

inline Codec<int> whole(int least, int most) {
  return {fmt::format("a whole number from {} to {}", least, most),
          {{"type", "integer"}, {"minimum", least}, {"maximum", most}},
          [real = number(least, most).parse](const Json& json) {
            const auto value = real(json);
            return value && *value == std::round(*value) ? std::optional(static_cast<int>(*value))
                                                         : std::nullopt;
          }};
}

inline Codec<double> number(limits::Range<double> range) { return number(range.least, range.most); }
inline Codec<int> whole(limits::Range<int> range) { return whole(range.least, range.most); }

inline Codec<std::string> path() {
  return {"a path", {{"type", "string"}}, [](const Json& json) {
            return json.is_string() ? std::optional(json.get<std::string>()) : std::nullopt;
          }};
}

inline Codec<Time> time() {
  return {"a time, or seconds since 2000",
          {{"type", {"string", "number"}}},
          [](const Json& json) {
            if (json.is_number()) return time_from_seconds(json.get<double>());
            return json.is_string() ? parse_time(json.get<std::string>()) : std::nullopt;
          },
          [](Time value) { return Json(jsoc_time(value)); }};
}

template <class T>
Codec<T> choice(const std::vector<std::pair<Json, T>>& options) {
  Json words = Json::array();
  std::vector<std::string> shown;
  for (const auto& [word, value] : options) {
    words.push_back(word);
    shown.push_back(word.dump());
  }
  const std::string last = shown.back();
  shown.pop_back();
  return {join(shown, ", ") + " or " + last,
          {{"enum", words}},
          [options](const Json& json) {
            const auto found = std::find_if(options.begin(), options.end(),
                                            [&](auto& option) { return option.first == json; });
            return found == options.end() ? std::nullopt : std::optional<T>(found->second);
          },
          [options](const T& value) {
            return std::find_if(options.begin(), options.end(),
                                [&](auto& option) { return option.second == value; })
                ->first;
          }};
}

inline Codec<bool> boolean() { return choice<bool>({{true, true}, {false, false}}); }

/// `word` stands for the empty optional.
template <class T>
Codec<std::optional<T>> or_else(const Json& word, const Codec<T>& inner) {
  return {
      fmt::format("{}, or {}", word.dump(), inner.expects),
      {{"anyOf", {Json{{"const", word}}, inner.schema}}},
      [word, parse = inner.parse](const Json& json) -> std::optional<std::optional<T>> {
        if (json == word) return std::make_optional(std::optional<T>());
        const auto value = parse(json);
        return value ? std::make_optional(value) : std::nullopt;
      },
      [word, print = inner.print](const std::optional<T>& value) { return value ? print(*value) : word; }};
}

/// Names the unit in the schema, as astropy writes it. The Python module converts quantities to it.
template <class T>
Codec<T> measured_in(std::string_view unit, Codec<T> codec) {
  if (!unit.empty()) codec.schema["unit"] = unit;
  return codec;
}

/// A `length` of 0 allows any.
template <class T>
Codec<std::vector<T>> list_of(const Codec<T>& item, std::size_t length = 0) {
  Json schema{{"type", "array"}, {"items", item.schema}};
  if (length > 0) schema["minItems"] = schema["maxItems"] = length;
  return {fmt::format("a list{}, each {}", length > 0 ? fmt::format(" of {}", length) : "", item.expects),
          schema,
          [length, parse = item.parse](const Json& json) -> std::optional<std::vector<T>> {
            if (!json.is_array() || (length > 0 && json.size() != length)) return {};
            std::vector<T> values;
            for (const Json& element : json) {
              const auto value = parse(element);
              if (!value) return {};
              values.push_back(*value);
            }
            return values;
          },
          [print = item.print](const std::vector<T>& values) {
            Json list = Json::array();
            for (const T& value : values) list.push_back(print(value));
            return list;
          }};
}

}  // namespace codec
}  // namespace poynting
