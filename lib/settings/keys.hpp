#pragma once

#include <algorithm>
#include <string_view>
#include <vector>

namespace poynting {

/// Settings, by the start of their keys: a whole key, or a group such as "pad.".
using Keys = std::vector<std::string_view>;

inline Keys joined(Keys first, const Keys& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

inline bool includes(const Keys& keys, std::string_view key) {
  return std::any_of(keys.begin(), keys.end(),
                     [&](std::string_view start) { return key.starts_with(start); });
}

/// The settings for reading, pairing and writing records. They belong to no one step.
namespace keys {

inline constexpr std::string_view kCadence = "cadence";
inline constexpr std::string_view kGaps = "gaps";
inline constexpr std::string_view kObserved = "prep.";
inline constexpr std::string_view kCleaning = "clean.";
inline constexpr std::string_view kMaps = "maps.";
inline constexpr std::string_view kSpacing = "cartesian.d";
inline constexpr std::string_view kListedRecords = "cartesian.records";
inline constexpr std::string_view kCompression = "output.compress";
inline constexpr std::string_view kWcsStyle = "output.wcs";

inline const Keys kShared{kCadence, kGaps, kObserved, kMaps, kSpacing, kCompression, kWcsStyle};

}  // namespace keys
}  // namespace poynting
