#include "report/history.hpp"

#include "report/csv.hpp"
#include "report/figures.hpp"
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
    auto& rates = interval.areas.emplace_back().rates;
    for (const Total* rate : totals_with_errors()) rates[rate] = {10, 1, {10 + sign, 10 - sign}};
    rates[&totals::kFreeEnergy].rate = start;
    if (start > 0) rates[&totals::kOpenTheta].rate = 1;
    interval.terms = "=1+1,\"";
  }
  accumulate(history);
  return history;
}

TEST(History, LeavesGapsAndOverlapsOutOfTheIntegrals) {
  const History history = history_with({{0, 100}, {100, 200}, {400, 500}, {450, 550}, {500, 800}});
  const auto& rows = history.intervals;
  EXPECT_EQ(rows[2].gap, 200);
  EXPECT_EQ(rows[3][totals::kEnergy].integral, 3000);
  EXPECT_EQ(rows[4][totals::kEnergy].integral, 6000);
  EXPECT_TRUE(rows[4].bridged);
  EXPECT_EQ(rows[2][totals::kFreeEnergy].integral, 50000);
  EXPECT_TRUE(std::isnan(rows[2][totals::kOpenTheta].integral));
  EXPECT_EQ(history.warnings.size(), 3);
}

TEST(History, OppositeErrorsOfNeighboursCancel) {
  const auto rows = history_with({{0, 100}, {100, 200}}).intervals;
  EXPECT_NEAR(rows[0][totals::kEnergy].integral_error.value_or(0), 100 * std::sqrt(2), 1e-9);
  EXPECT_EQ(rows[1][totals::kEnergy].integral_error, 0);
}

TEST(History, HeaderTextStaysTextInTheTable) {
  EXPECT_NE(rates_csv(history_with({{0, 100}})).find(R"(,"'=1+1,""",)"), std::string::npos);
}

TEST(History, ARunningMeanWeighsByLengthAndStopsAtItsWindow) {
  const History history = history_with({{0, 100}, {100, 400}, {400, 500}, {2000, 2100}});
  EXPECT_EQ(running_mean(history.intervals, totals::kFreeEnergy, 700),
            (std::vector<double>{75, 140, 175, 2000}));
}

TEST(History, AMeanOverTwoHoursSmoothsRecordsThatAreJustOverAnHourLong) {
  constexpr double kHour = 3600.02;
  History history = history_with({{0, kHour}, {kHour, 2 * kHour}, {2 * kHour, 3 * kHour}});
  for (int k = 0; k < 3; ++k) history.intervals[k].areas[0].rates[&totals::kEnergy].rate = k == 1 ? 8 : 0;
  EXPECT_NEAR(running_mean(history.intervals, totals::kEnergy, 7200)[1], 4, 1e-3);
}

TEST(Chart, TicksAreRoundInUtc) {
  const Time start = parse_time("2011.02.14_17:06:00_TAI").value_or(Time{});
  std::vector<std::string> labels;
  for (const TimeTick& tick : time_ticks({start, start + 15 * 3600})) labels.push_back(tick.label);
  EXPECT_EQ(labels, (std::vector<std::string>{"18:00", "21:00", "Feb 15", "03:00", "06:00"}));
  EXPECT_EQ(iso_time(time_ticks({start, start + 15 * 3600})[0].time), "2011-02-14T18:00:00.000");
}

TEST(Scale, OneBadRecordDoesNotCount) {
  EXPECT_EQ(usual_peak({1e9, 10, 14, 25, 0}), 25);
  EXPECT_EQ(usual_peak({10, 1e9}), 10);
}

TEST(Scale, RoundsUp) {
  EXPECT_EQ(round_limit(1700), 2000);
  EXPECT_EQ(round_limit(0), 1);
  EXPECT_EQ(ticks_between(-3, 11, 4), (std::vector<double>{0, 5, 10}));
}

}  // namespace
}  // namespace poynting
