#pragma once

#include <optional>
#include <string>

#include "record/segment.hpp"

namespace poynting {

/// Looks for values that no Sun has, and returns the cause and the cure if there are any. Fill values become
/// NaN. Values in a wrong unit cannot be mended, and stay.
std::optional<std::string> screen_values(Image& values, const SegmentInfo& segment);

/// Whether the values are whole numbers, none negative and not all 0.
bool looks_like_counts(const Image& values);

}  // namespace poynting
