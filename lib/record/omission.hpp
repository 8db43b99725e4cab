#pragma once

#include <array>
#include <map>
#include <string_view>

#include "fits/time.hpp"

namespace poynting {

/// Why an input record has no result. Only Failed is said of an output record, under its own T_REC.
enum class Omission { Excluded, BadQuality, Outlier, Damaged, Incomplete, Blank, NearLimb, Failed };

/// As they are stored and reported.
inline constexpr std::array<std::string_view, 8> kOmissionNames{
    "excluded", "bad quality", "outlier", "damaged", "incomplete", "blank", "view angle", "failed"};

inline std::string_view name_of(Omission omission) {
  return kOmissionNames.at(static_cast<std::size_t>(omission));
}

/// The records of one region that have no result, by T_REC.
using LeftOut = std::map<Time, Omission>;

}  // namespace poynting
