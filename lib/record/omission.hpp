#pragma once

#include <array>
#include <map>
#include <string_view>

#include "fits/time.hpp"

namespace poynting {

/// Why an input record has no result.
enum class Omission { Excluded, BadQuality, Outlier, Damaged, Incomplete, Blank, NearLimb };

/// As they are stored and reported.
inline constexpr std::array<std::string_view, 7> kOmissionNames{
    "excluded", "bad quality", "outlier", "damaged", "incomplete", "blank", "view angle"};

inline std::string_view name_of(Omission omission) {
  return kOmissionNames.at(static_cast<std::size_t>(omission));
}

/// The records of one region that have no result, by T_REC.
using LeftOut = std::map<Time, Omission>;

}  // namespace poynting
