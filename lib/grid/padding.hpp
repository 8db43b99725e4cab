#pragma once

#include "grid/array.hpp"

namespace poynting {

/// The cells added on each side. East is the side of low column numbers.
struct Padding {
  int south = 0;
  int north = 0;
  int east = 0;
  int west = 0;

  Shape around(Shape inner) const { return {inner.rows + south + north, inner.cols + east + west}; }
  Window inside(Shape outer) const {
    return {south, east, {outer.rows - south - north, outer.cols - east - west}};
  }
  bool any() const { return *this != Padding{}; }
  bool operator==(const Padding&) const = default;
};

inline constexpr int kUsualPadGuess = 50;

/// The JSOC's padding: about `guess` cells a side, such that both totals are multiples of 12. 0 gives none.
Padding choose_padding(Shape cells, int guess);

/// Surrounds an image with zeros.
Image pad(const Image& image, Padding padding);

}  // namespace poynting
