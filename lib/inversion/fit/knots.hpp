#pragma once

#include <array>
#include <vector>

#include "grid/array.hpp"

namespace poynting {

/// Uniform cubic B-splines along one axis of an image. Span s lies under the knots s to s + 3.
struct SplineAxis {
  SplineAxis(int pixels, double spacing);

  int spans() const { return static_cast<int>(starts.size()) - 1; }

  std::vector<int> starts;                    ///< The first pixel of each span, and the end of the last.
  std::vector<std::array<double, 4>> values;  ///< Of those four splines, at each pixel.
  std::vector<std::array<double, 4>> slopes;  ///< Per pixel.
};

/// The knots near some pixels, numbered row by row. The others have no unknowns, and count as 0.
struct Knots {
  /// The spacings are in pixels.
  Knots(const Bitmap& pixels, double spacing_across, double spacing_up);

  /// -1 for a knot that has no unknowns, or lies outside.
  int at(int row, int col) const {
    return row < 0 || col < 0 || row >= numbers.rows() || col >= numbers.cols() ? -1 : numbers(row, col);
  }

  SplineAxis across;
  SplineAxis up;
  Bitmap used_spans;
  Array<int> numbers;
  int count = 0;
};

}  // namespace poynting
