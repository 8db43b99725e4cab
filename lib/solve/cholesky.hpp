#pragma once

#include <functional>

#include "simd/jobs.hpp"
#include "solve/dissection.hpp"

namespace poynting {

/// The lower triangle of a symmetric matrix, as the kernels store it.
class Triangle {
 public:
  Triangle() = default;
  /// All zero. The size is rounded up to whole panels.
  explicit Triangle(int size)
      : panels_(divide_up(size, simd::kPanel)), values_(simd::panel_start(panels_), 0.0) {}

  int panels() const { return panels_; }
  double* data() { return values_.data(); }
  /// The elements of a row lie kPanel apart.
  double* row(int r) { return data() + simd::panel_start(r / simd::kPanel) + r % simd::kPanel; }
  /// With col <= r.
  double& operator()(int r, int col) { return row(r)[std::ptrdiff_t{col} * simd::kPanel]; }

 private:
  int panels_ = 0;
  Buffer<double> values_;
};

/// Several spline fields on the same knots, and then some unknowns that every span shares.
/// Unknown `fields * k + f` is the coefficient of field f at knot k.
struct Unknowns {
  int fields;
  int shared;

  int count(int knots) const { return fields * knots + shared; }
};

/// N = L L', by the multifrontal method, for a matrix N that is a sum over spans. Threads change no bit of
/// it.
///
/// Vectors are the columns of an Image, with one row for each unknown. Their number is a multiple of 8.
class SparseCholesky {
 public:
  /// Sets a span's part of N, for the unknowns of its 16 knots and then the shared ones.
  using SpanMatrix = std::function<void(Span, Triangle&)>;

  /// If N is not positive definite, the solutions have NaN in them.
  SparseCholesky(const Dissection& dissection, Unknowns unknowns, const SpanMatrix& span_matrix);

  /// What the factor holds. Making it takes a little more.
  static double factor_bytes(const Dissection& dissection, Unknowns unknowns);

  /// L^-1 x. Its squared length is x' N^-1 x.
  Image forward(Image vectors) const;
  /// L'^-1 x. It turns white noise into noise of covariance N^-1.
  Image backward(Image vectors) const;
  Image solve(Image vectors) const { return backward(forward(std::move(vectors))); }

 private:
  /// The columns of L for the knots of one node.
  struct Front {
    std::vector<int> unknowns;  ///< Of each row. -1 in the rows that only fill up a panel.
    int pivot_panels = 0;
    std::vector<int> zero_tiles;  ///< At the start of each panel. The factor leaves them unset.
    Buffer<double> factor;

    int panels() const { return static_cast<int>(unknowns.size()) / simd::kPanel; }
  };

  /// Returns the front's matrix, whose later rows and columns are what its parent still has to add.
  Triangle eliminate(const Dissection& dissection, int node, std::vector<Triangle>& remainders,
                     const SpanMatrix& span_matrix);
  void substitute(const Front& front, simd::SubstituteJob::Direction direction, Image& vectors) const;

  Unknowns unknowns_;
  std::vector<Front> fronts_;
};

}  // namespace poynting
