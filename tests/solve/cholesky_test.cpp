#include "solve/cholesky.hpp"

#include "support.hpp"

namespace poynting {
namespace {

/// A ring of spans around a hole, and an island. It is large enough to be cut several times.
Bitmap ring_and_island() {
  return make_array<std::uint8_t>({23, 34}, [](int j, int i) {
    const double radius = std::hypot(j - 11, i - 11);
    return (radius > 4 && radius < 11) || (i > 30 && j < 3);
  });
}

/// Symmetric, with a diagonal that outweighs the rest.
double span_element(Span span, int r, int c) {
  const std::uint64_t key = std::uint64_t{100} * span.row + span.col;
  return (r == c ? 200 : 0) + gaussian_noise(scramble(key), 1000 * std::max(r, c) + std::min(r, c));
}

TEST(SparseCholesky, SolvesTheSumOfItsSpans) {
  const Dissection dissection(ring_and_island());
  for (const Unknowns unknowns : {Unknowns{1, 0}, Unknowns{3, 5}}) {
    const int size = unknowns.count(kSpanKnots);
    const Image x = noise<Cell>({unknowns.count(dissection.knot_count()), 16}, 1);
    Image product(x.shape(), 0);
    for (const Dissection::Node& node : dissection.nodes()) {
      for (const Span span : node.spans) {
        const auto knots = dissection.knots_of(span);
        const auto unknown = [&](int k) {
          return k < kSpanKnots * unknowns.fields
                     ? unknowns.fields * knots[k / unknowns.fields] + k % unknowns.fields
                     : x.rows() - size + k;
        };
        for (int k = 0; k < size * size; ++k) {
          const double value = span_element(span, k / size, k % size);
          for (int c = 0; c < x.cols(); ++c) product(unknown(k / size), c) += value * x(unknown(k % size), c);
        }
      }
    }
    at_every_level([&] {
      const SparseCholesky factor(dissection, unknowns, [&](Span span, Triangle& matrix) {
        for (int r = 0; r < size; ++r) {
          for (int c = 0; c <= r; ++c) matrix(r, c) = span_element(span, r, c);
        }
      });
      EXPECT_LT(misfit(factor.solve(product), x), 1e-12);
    });
  }
}

TEST(SparseCholesky, AMatrixThatIsNotPositiveGivesNoNumber) {
  const Dissection dissection(Bitmap({1, 1}, 1));
  const SparseCholesky factor(dissection, {1, 0}, [](Span /*span*/, Triangle& matrix) {
    for (int k = 0; k < kSpanKnots; ++k) matrix(k, k) = k == 9 ? -1 : 1;
  });
  EXPECT_FALSE(all_finite(factor.solve(Image({kSpanKnots, 8}, 1))));
}

}  // namespace
}  // namespace poynting
