#include "budget/sum_deviation.hpp"

#include "base/noise.hpp"
#include "support.hpp"

namespace poynting {
namespace {

double of_twenty(Deviation rate, int averaged, bool with_gap = false) {
  SumDeviation sum;
  for (int k = 0; k < 20; ++k) {
    if (with_gap) sum.add_gap();
    sum.add(rate, 720, averaged);
  }
  return sum.value() / 720;
}

TEST(SumDeviation, AddsWhatLastsAndTheSquaresOfWhatIsNew) {
  EXPECT_NEAR(of_twenty({3}, 1), 60, 1e-9);
  EXPECT_NEAR(of_twenty({3, 0, 0}, 1), 3 * std::sqrt(20), 1e-9);
  EXPECT_NEAR(of_twenty({3, 0, 3}, 1, true), 3 * std::sqrt(20), 1e-9);
  EXPECT_NEAR(of_twenty({5, 3, 0}, 1), std::hypot(60, 4 * std::sqrt(20)), 1e-9);
}

/// A tenth of the variance of each record's noise differs between its two pairs.
TEST(SumDeviation, MatchesSimulatedSumsWithAndWithoutARunningMean) {
  for (const int averaged : {1, 5}) {
    double shared = 0;
    double fresh = 0;
    constexpr int kTrials = 4000;
    for (int trial = 0; trial < kTrials; ++trial) {
      const auto noise = [&](int kind, int k) { return gaussian_noise(scramble(4 * trial + kind), k); };
      std::array<double, 2> sums{};
      for (int k = 0; k < 20; ++k) {
        sums[0] += std::sqrt(0.45) * (noise(0, k + averaged) - noise(0, k)) + std::sqrt(0.1) * noise(1, k);
        for (int n = 0; n < averaged; ++n) sums[1] += noise(2, k + n) / std::sqrt(averaged);
      }
      shared += sums[0] * sums[0] / kTrials;
      fresh += sums[1] * sums[1] / kTrials;
    }
    EXPECT_NEAR(of_twenty({1, 0, 1}, averaged) / std::sqrt(shared), 1, 0.04) << averaged;
    EXPECT_NEAR(of_twenty({1, 0, 0}, averaged) / std::sqrt(fresh), 1, 0.04) << averaged;
  }
}

}  // namespace
}  // namespace poynting
