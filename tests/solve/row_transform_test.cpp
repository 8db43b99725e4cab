#include "solve/row_transform.hpp"

#include <numeric>

#include "support.hpp"

namespace poynting {
namespace {

/// The weight of sample j in output k, from the transform's definition.
double weight(Ends ends, int n, int k, int j) {
  const auto turn = [](long numerator, long denominator) {
    return kPi * static_cast<double>(numerator % (2 * denominator)) / static_cast<double>(denominator);
  };
  if (ends == Ends::Wall) return 2 * std::cos(turn(k * (2L * j + 1), 2L * n));
  if (ends == Ends::Mirror) return (j == 0 || j == n - 1 ? 1 : 2) * std::cos(turn(long{k} * j, n - 1));
  if (ends == Ends::Zero) return 2 * std::sin(turn((k + 1L) * (j + 1), n + 1));
  return std::cos(turn(2L * k * j, n)) + std::sin(turn(2L * k * j, n));
}

Image plain_transform(Ends ends, const Image& rows) {
  const int n = rows.cols();
  const Image matrix = make_array({n, n}, [&](int k, int j) { return weight(ends, n, k, j); });
  return make_array(rows.shape(), [&](int row, int k) {
    return std::inner_product(matrix.row(k), matrix.row(k + 1), rows.row(row), 0.0);
  });
}

void check(Ends ends, int n) {
  const Image rows = noise<Cell>({1 + n % simd::kBlockRows, n}, n);
  const Image expected = plain_transform(ends, rows);
  const RowTransform transform(ends, n);
  at_every_level([&] {
    Image spectrum(rows.shape());
    Field<Cell> back(rows.shape());
    transform.forward(rows.rows(), {rows.data(), n}, {spectrum.data(), n});
    transform.inverse(rows.rows(), {spectrum.data(), n}, {back.data(), n});
    EXPECT_LT(misfit(spectrum, expected), 1e-13) << n;
    EXPECT_LT(misfit(1 / transform.gain() * back, rows), 1e-12) << n;
  });
}

TEST(RowTransform, MatchesThePlainSumsAtEveryLevel) {
  for (const Ends ends : {Ends::Wall, Ends::Mirror, Ends::Zero, Ends::Periodic}) {
    SCOPED_TRACE(static_cast<int>(ends));
    for (int n = 3; n < 110; ++n) check(ends, n);
    for (const int n : {167, 400, 530, 647, 659, 707, 719}) check(ends, n);
  }
}

}  // namespace
}  // namespace poynting
