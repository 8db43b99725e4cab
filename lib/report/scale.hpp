#pragma once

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

/// Diverging scales whose two ends differ in the blue-yellow direction, which colour-blind eyes tell apart.
enum class Palette { BlueRed, PurpleOrange };

/// `fraction` runs from -1 to 1, and is clamped.
Colour colour_at(Palette palette, double fraction);

/// The least of 1, 2 and 5 times a power of ten that is at least `value`. 1 unless that is positive.
double round_limit(double value);

/// The magnitude that 99% of the pixels stay below, among those above a thousandth of the peak.
double robust_peak(const Image& image);

/// Round values from `low` to `high`, at most about `count`.
std::vector<double> ticks_between(double low, double high, int count);

}  // namespace poynting
