#include "report/history.hpp"

#include "report/scale.hpp"
#include "support.hpp"

namespace poynting {
namespace {

History history_with(const std::vector<std::pair<double, double>>& spans) {
  History history;
  for (const auto& [start, end] : spans) {
    Interval& interval = history.intervals.emplace_back();
    const double sign = history.intervals.size() % 2 == 0 ? 1 : -1;
    interval.start = Time{} + start;
    interval.end = Time{} + end;
    interval.energy = {10, 1, {10 + sign, 10 - sign}, 0, {}};
    interval.potential_energy = 3 * start;
    interval.terms = "=1+1,\"";
  }
  accumulate(history);
  return history;
}

TEST(History, LeavesGapsAndOverlapsOutOfTheIntegrals) {
  const History history = history_with({{0, 100}, {100, 200}, {400, 500}, {450, 550}, {500, 800}});
  const auto& rows = history.intervals;
  EXPECT_EQ(rows[2].gap, 200);
  EXPECT_EQ(rows[3].energy.integral, 3000);
  EXPECT_EQ(rows[4].energy.integral, 6000);
  EXPECT_TRUE(rows[4].bridged);
  EXPECT_EQ(rows[1].free_energy, 700);
  EXPECT_EQ(rows[2].free_energy, 700);
  EXPECT_EQ(history.warnings.size(), 3);
}

TEST(History, OppositeErrorsOfNeighboursCancel) {
  const auto rows = history_with({{0, 100}, {100, 200}}).intervals;
  EXPECT_NEAR(rows[0].energy.integral_error.value_or(0), 100 * std::sqrt(2), 1e-9);
  EXPECT_EQ(rows[1].energy.integral_error, 0);
}

TEST(History, HeaderTextStaysTextInTheTable) {
  EXPECT_NE(format_csv(history_with({{0, 100}})).find(R"(,"'=1+1,""",)"), std::string::npos);
}

TEST(Scale, RoundsUp) {
  EXPECT_EQ(round_limit(1700), 2000);
  EXPECT_EQ(round_limit(0), 1);
  EXPECT_EQ(ticks_between(-3, 11, 4), (std::vector<double>{0, 5, 10}));
}

}  // namespace
}  // namespace poynting
