#pragma once

#include <optional>
#include <string>

#include "record/segment.hpp"

namespace poynting {

struct Flaw {
  enum class Kind { FillValues, WrongSize };
  Kind kind;
  std::string message;  ///< The cause and the cure.
};

/// Looks for physically impossible values. Fill values become
/// NaN. Values in a wrong unit cannot be mended, and stay.
std::optional<Flaw> screen_values(Image& values, const SegmentInfo& segment);

/// Whether the values are whole numbers, none negative and not all 0.
bool looks_like_counts(const Image& values);

}  // namespace poynting
