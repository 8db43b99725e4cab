#pragma once

#include <optional>
#include <string>

#include "record/segment.hpp"

namespace poynting {

/// The largest magnitude among the values that are numbers.
double peak_of_numbers(const Image& values);

/// Whether a large value has at most two decimals, as fill values have and computed ones do not.
bool looks_typed(double value);

struct Flaw {
  enum class Kind { FillValues, WrongSize };
  Kind kind;
  std::string message;  ///< The cause and the cure.
};

/// Looks for physically impossible values. Fill values become
/// NaN. Values in a wrong unit cannot be mended, and stay.
std::optional<Flaw> screen_values(Image& values, const SegmentInfo& segment);

/// These two give a warning, with its cure, about an observed field in G.
/// `factor` has turned the file's values into G.
std::optional<std::string> past_stated_range(const Image& field, const Header& header, double factor);
/// A block of exact zeros that starts abruptly is a failed inversion, or a mask. An observation has noise.
std::optional<std::string> zero_blocks(const Image& field);

/// Whether the values are whole numbers, none negative and not all 0.
bool looks_like_counts(const Image& values);

}  // namespace poynting
