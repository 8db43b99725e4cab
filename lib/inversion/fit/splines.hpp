#pragma once

#include <array>
#include <vector>

#include "solve/dissection.hpp"

namespace poynting::fit {

/// Uniform cubic B-splines along one axis of an image. Span s lies under the knots s to s + 3.
struct SplineAxis {
  /// The first pixel lies `offset` pixels after some knot.
  SplineAxis(int pixels, double spacing, int offset = 0);

  // For each pixel:
  std::vector<int> spans;
  std::vector<std::array<double, 4>> values;  ///< Of the four splines over its span.
  std::vector<std::array<double, 4>> slopes;  ///< Per pixel.
};

struct Splines {
  Shape spans() const { return {up.spans.back() + 1, across.spans.back() + 1}; }
  Span span_at(int j, int i) const { return {up.spans[j], across.spans[i]}; }
  /// The spans that hold one of these pixels.
  Bitmap spans_of(const Bitmap& pixels) const;
  /// At a pixel, for knot k of its span.
  double value(int j, int i, int k) const { return up.values[j][k / 4] * across.values[i][k % 4]; }

  SplineAxis up;
  SplineAxis across;
};

}  // namespace poynting::fit
