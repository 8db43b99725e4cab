#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "clean/change.hpp"

/// Finds the records that disagree with their neighbours, by the changes from each record to the next.
namespace poynting {

/// What is unusual about a change.
enum class Oddity { None, Pattern, Position, StrengthAlong, StrengthAcross, Direction };

/// Completes "differs in ...".
std::string_view name_of(Oddity oddity);

/// Change n leads from record n to record n + 1. It is empty where the two cannot be compared.
using Changes = std::vector<std::optional<Change>>;

struct Verdict {
  Oddity outlier = Oddity::None;  ///< How it differs from the records on both sides.
  Oddity step = Oddity::None;     ///< How it differs, for good, from the last good record before it.
};

/// The verdict on a record depends on so many records before it and after it.
inline constexpr int kRecordsJudgedBefore = 6;
inline constexpr int kRecordsJudgedAfter = 5;

/// `across` compares an earlier record with this one, past the outliers between them. Without it, no step is
/// seen there.
Verdict judge_record(const Changes& changes, int record,
                     const std::function<std::optional<Change>(int)>& across = {});

}  // namespace poynting
