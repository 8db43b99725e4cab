#pragma once

#include <vector>

#include "grid/spline.hpp"

namespace poynting {

/// Keys's cubic convolution (a = -1/2) along one axis of an image, with the ghost value 3 f0 - 3 f1 + f2.
class CubicResampler {
 public:
  enum class Along { Columns, Rows };

  /// Output row or column k lies at positions[k] of an axis with `length` samples. Positions are clamped to
  /// it.
  CubicResampler(Along along, int length, const std::vector<double>& positions);

  Image apply(const Image& image) const;
  /// Only at the wanted output pixels. The others are 0.
  Image apply(const Image& image, const Bitmap& wanted) const;
  /// The input pixels on which the wanted output pixels depend.
  Bitmap sources_of(const Bitmap& wanted) const;

 private:
  Shape with_length(Shape shape, int length) const;

  Along along_;
  int length_;
  std::vector<Taps<4>> taps_;
};

}  // namespace poynting
