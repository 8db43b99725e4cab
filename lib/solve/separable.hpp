#pragma once

#include <vector>

#include "grid/array.hpp"
#include "solve/row_transform.hpp"

namespace poynting {

/// One row of a five-point operator:
///   below (u[j-1] - u[j]) + above (u[j+1] - u[j]) - loss u[j] + across (u[i-1] - 2 u[i] + u[i+1]).
/// The first row has no `below`, and the last no `above`.
struct StencilRow {
  double below = 0;
  double above = 0;
  double loss = 0;
  double across = 0;
};

/// The rows [first, end).
struct RowRange {
  int first = 0;
  int end = 0;
};

/// An array transformed along its rows, stored in strips of wavenumbers.
class Spectrum {
 public:
  explicit Spectrum(Shape shape);

  int strips() const { return strips_; }
  double* strip(int index) { return values_.data() + index * strip_size_; }
  const double* strip(int index) const { return values_.data() + index * strip_size_; }
  simd::Rows<double> from_row(std::ptrdiff_t j) {
    return {values_.data() + j * simd::kStrip, simd::kStrip, strip_size_};
  }
  simd::Rows<const double> from_row(std::ptrdiff_t j) const {
    return {values_.data() + j * simd::kStrip, simd::kStrip, strip_size_};
  }

 private:
  int strips_;
  std::ptrdiff_t strip_size_;
  Buffer<double> values_;
};

/// Inverts a five-point operator directly: a transform along longitude leaves one tridiagonal system in
/// latitude for each wavenumber. It is factored once, and is then safe to share among threads.
///
/// Where the operator is singular, the source first loses the one constant that makes it solvable, and the
/// solution has zero mean. Both means are weighted by the operator's left null vector.
class SeparableSolver {
 public:
  SeparableSolver(const std::vector<StencilRow>& stencil, RowTransform transform);

  Shape shape() const { return {static_cast<int>(below_.size()), transform_.length()}; }
  const RowTransform& transform() const { return transform_; }

  Image solve(const Image& source) const;

  /// The three steps of solve(), for callers that keep a spectrum or make their rows block by block.
  Spectrum forward(const Image& source) const;
  /// The source is 0 outside `filled`, and is not read there. Only the rows from `first_wanted` are solved
  /// for. `source` and `solution` may be the same.
  void sweep(const Spectrum& source, RowRange filled, int first_wanted, Spectrum& solution) const;
  Image inverse(const Spectrum& spectrum) const;

 private:
  void remove_mean(double* strip) const;

  RowTransform transform_;
  std::vector<double> below_;
  std::vector<double> above_;
  std::vector<double> null_weights_;  ///< Empty unless the operator is singular.
  Spectrum inverse_pivots_;
};

}  // namespace poynting
