#pragma once

#include <string>
#include <vector>

#include "grid/array.hpp"

/// From values to colours and ticks.
namespace poynting {

/// Each from 0 to 1.
struct Colour {
  double red = 0;
  double green = 0;
  double blue = 0;
};

inline constexpr Colour kMissingColour{0.3, 0.3, 0.3};

inline std::uint8_t byte_of(double part) { return static_cast<std::uint8_t>(std::lround(255 * part)); }
inline std::uint32_t rgb_of(Colour colour) {
  return (byte_of(colour.red) * 256U + byte_of(colour.green)) * 256U + byte_of(colour.blue);
}

/// Diverging scales whose two ends differ in the blue-yellow direction, which colour-blind eyes tell apart.
enum class Palette { BlueRed, PurpleOrange };

/// `fraction` runs from -1 to 1, and is clamped.
Colour colour_at(Palette palette, double fraction);

/// The least of 1, 2 and 5 times a power of ten that is at least `value`. 1 unless that is positive.
double round_limit(double value);

/// The magnitude that 99% of the pixels stay below, among those above a thousandth of the peak.
double robust_peak(const Image& image);

/// The largest of these peaks that is at most three times their median, so that one bad record does not
/// count.
double usual_peak(std::vector<double> peaks);

/// A unit such as "10³¹ erg" in which numbers up to some size are short.
struct ScaledUnit {
  ScaledUnit(double size, const std::string& unit);
  std::string label(double value) const;

  double factor = 1;
  std::string name;
};

/// Round values from `low` to `high`, at most about `count`.
std::vector<double> ticks_between(double low, double high, int count);

}  // namespace poynting
