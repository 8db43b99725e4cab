#pragma once

#include "solve/cholesky.hpp"

namespace poynting::fit {

/// The lengths, in knot spacings, between which a random field has equal power in each octave. If they are
/// equal, it is a Matern field of that correlation length.
struct Scales {
  double inner;
  double outer;
};

/// The prior of one spline field of unit size. Its precision is Q = (L + a)(L + b) v, where L is minus the
/// Laplacian on the knots, a = 1 / outer^2 and b = 1 / inner^2. The factor v makes the variance 1.
class Prior {
 public:
  using Matrix = std::array<std::array<double, kSpanKnots>, kSpanKnots>;

  /// `islands` is what island_sizes() gives for the spans.
  Prior(Scales scales, const Array<int>& islands);

  /// A span's share of Q.
  const Matrix& of_span(Span span) const { return matrices_[kinds_(span.row, span.col)]; }

 private:
  std::vector<Matrix> matrices_;
  Array<int> kinds_;
};

/// Over V_lon and V_lat of each knot of a span in turn.
using DivergenceMatrix = std::array<std::array<double, 2 * kSpanKnots>, 2 * kSpanKnots>;
/// A span's share of div(V)' (L + b) div(V) v. That is the part of Q which weighs flows along their own wave
/// vector.
DivergenceMatrix divergence_prior(Scales scales);

/// For each set span, the number of spans that are joined to it through common knots.
Array<int> island_sizes(const Bitmap& spans);

}  // namespace poynting::fit
