#pragma once

#include <array>

#include "grid/array.hpp"

/// Interpolating B-splines with whole-sample mirror boundaries (Thevenaz, Blu and Unser 2000).
namespace poynting {

enum class SplineDegree { Cubic = 3, Quintic = 5, Septic = 7, Nonic = 9 };

/// The coefficients that one position along one axis draws on, and their weights.
template <int Count>
struct Taps {
  std::array<int, Count> index{};
  std::array<double, Count> weight{};
};

/// The coefficients of the spline that passes through the samples, which must be finite.
Image spline_coefficients(Image samples, SplineDegree degree);

Taps<4> cubic_taps(double position, int length);

/// The cubic spline's value.
inline double evaluate(const Image& coefficients, const Taps<4>& y, const Taps<4>& x) {
  double total = 0;
  for (int a = 0; a < 4; ++a) {
    const double* row = coefficients.row(y.index[a]);
    total += y.weight[a] * ((x.weight[0] * row[x.index[0]] + x.weight[1] * row[x.index[1]]) +
                            (x.weight[2] * row[x.index[2]] + x.weight[3] * row[x.index[3]]));
  }
  return total;
}

/// Replaces each pixel that is not finite by the mean of its finite neighbours, or by 0 far from any, so
/// that a spline neither spreads it nor rings beside it.
Image fill_gaps(Image image);

/// The image at another size, with its first and last rows and columns kept in place. A new pixel is NaN
/// where the nearest old one is not finite.
Image resample(const Image& image, Shape shape, SplineDegree degree);

}  // namespace poynting
