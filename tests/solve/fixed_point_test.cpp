#include "solve/fixed_point.hpp"

#include "support.hpp"

namespace poynting {
namespace {

/// Plain steps would need over 200 rounds for this accuracy.
TEST(FixedPoint, SolvesASlowLinearIterationInAFewSteps) {
  FixedPoint mixing(3);
  FixedPoint::Vector x{0, 0};
  for (int round = 0; round < 12; ++round) {
    const auto step = mixing.step(x, {0.03 * (4 - x[0]) + 0.1 * (x[1] + 1), -0.6 * (x[1] + 1)});
    x = {x[0] + step[0], x[1] + step[1]};
  }
  EXPECT_NEAR(x[0], 4, 5e-3);
  EXPECT_NEAR(x[1], -1, 5e-3);
}

}  // namespace
}  // namespace poynting
