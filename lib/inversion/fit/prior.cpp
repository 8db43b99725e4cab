#include "inversion/fit/prior.hpp"

#include <map>

#include "base/angles.hpp"

namespace poynting::fit {
namespace {

using Stencil = std::vector<double>;

/// Adds the mean square of a difference, over all the places where it fits among a span's knots. Each place
/// on the grid lies in just as many spans, so the sum over the spans counts it once.
void add_mean_square(Prior::Matrix& matrix, const Stencil& up, const Stencil& across, double weight) {
  const int tall = static_cast<int>(up.size());
  const int wide = static_cast<int>(across.size());
  for (int row = 0; row + tall <= 4; ++row) {
    for (int col = 0; col + wide <= 4; ++col) {
      std::array<double, kSpanKnots> d{};
      for (int k = 0; k < tall * wide; ++k)
        d[4 * (row + k / wide) + col + k % wide] = up[k / wide] * across[k % wide];
      for (int k = 0; k < kSpanKnots * kSpanKnots; ++k)
        matrix[k / kSpanKnots][k % kSpanKnots] +=
            weight * d[k / kSpanKnots] * d[k % kSpanKnots] / ((5 - tall) * (5 - wide));
    }
  }
}

/// c' (L + a)(L + b) c = sum of c_xx^2 + 2 c_xy^2 + c_yy^2 + (a + b)(c_x^2 + c_y^2) + a b c^2
Prior::Matrix span_matrix(double a, double b, double factor) {
  const Stencil value{1};
  const Stencil slope{-1, 1};
  const Stencil bend{1, -2, 1};
  Prior::Matrix matrix{};
  add_mean_square(matrix, value, bend, factor);
  add_mean_square(matrix, slope, slope, 2 * factor);
  add_mean_square(matrix, bend, value, factor);
  add_mean_square(matrix, value, slope, (a + b) * factor);
  add_mean_square(matrix, slope, value, (a + b) * factor);
  add_mean_square(matrix, value, value, a * b * factor);
  return matrix;
}

/// The integral of the spectrum 1 / ((k^2 + a)(k^2 + b)) over the plane.
double variance_of(Scales scales) {
  const double a = 1 / square(scales.outer);
  const double b = 1 / square(scales.inner);
  return (std::abs(b - a) < 1e-9 * a ? 1 / a : std::log(b / a) / (b - a)) / (4 * kPi);
}

}  // namespace

DivergenceMatrix divergence_prior(Scales scales) {
  constexpr int kSquares = 3;  // Along each side of a span's knots.
  DivergenceMatrix matrix{};
  // A difference of the divergence between the squares of knots that start at `first` and `first + step`.
  const auto add_square = [&](int first, int step, double weight) {
    DivergenceMatrix::value_type d{};
    for (int corner = 0; corner < (step == 0 ? 4 : 8); ++corner) {
      const int up = corner / 2 % 2;
      const int across = corner % 2;
      const std::size_t knot = first + corner / 4 * step + 4 * up + across;
      d[2 * knot] += (corner < 4 ? 1 : -1) * (across - 0.5);
      d[2 * knot + 1] += (corner < 4 ? 1 : -1) * (up - 0.5);
    }
    for (std::size_t k = 0; k < d.size() * d.size(); ++k)
      matrix[k / d.size()][k % d.size()] += weight * variance_of(scales) * d[k / d.size()] * d[k % d.size()];
  };
  for (int row = 0; row < kSquares; ++row) {
    for (int col = 0; col < kSquares; ++col) {
      add_square(4 * row + col, 0, 1 / square(std::min(scales.inner, scales.outer) * kSquares));
      if (row + 1 < kSquares) add_square(4 * row + col, 4, 1.0 / (kSquares * (kSquares - 1)));
      if (col + 1 < kSquares) add_square(4 * row + col, 1, 1.0 / (kSquares * (kSquares - 1)));
    }
  }
  return matrix;
}

Prior::Prior(Scales scales, const Array<int>& islands) : kinds_(islands.shape(), 0) {
  const double a = 1 / square(scales.outer);
  const double b = 1 / square(scales.inner);
  const double variance = variance_of(scales);
  std::map<int, int> kind_by_size;
  for (std::size_t k = 0; k < islands.size(); ++k) {
    const int spans = islands.data()[k];
    if (spans == 0) continue;
    const auto [kind, is_new] = kind_by_size.emplace(spans, matrices_.size());
    kinds_.data()[k] = kind->second;
    // The mean of an island has the variance 1 / (spans a b v). This keeps that from exceeding 1.
    const double least = 1 / (spans * std::max(a, b) * variance);
    if (is_new) matrices_.push_back(span_matrix(std::max(std::min(a, b), least), std::max(a, b), variance));
  }
}

Array<int> island_sizes(const Bitmap& spans) {
  Array<int> sizes(spans.shape(), 0);
  std::vector<Span> island;
  const auto reach = [&](int j, int i) {
    if (j < 0 || i < 0 || j >= spans.rows() || i >= spans.cols() || spans(j, i) == 0 || sizes(j, i) != 0)
      return;
    sizes(j, i) = 1;
    island.push_back({j, i});
  };
  for (int j = 0; j < spans.rows(); ++j) {
    for (int i = 0; i < spans.cols(); ++i) {
      island.clear();
      reach(j, i);
      for (std::size_t next = 0; next < island.size(); ++next) {
        const Span from = island[next];
        for (int k = 0; k < 49; ++k) reach(from.row + k / 7 - 3, from.col + k % 7 - 3);
      }
      for (const Span span : island) sizes(span.row, span.col) = static_cast<int>(island.size());
    }
  }
  return sizes;
}

}  // namespace poynting::fit
