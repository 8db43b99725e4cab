#include "budget/area.hpp"

#include <numeric>

#include "support.hpp"

namespace poynting {
namespace {

/// 20 x 10 cells of one degree, from longitude 350 to 370 and latitude 0 to 10.
Frame across_zero() {
  return {Geometry::Spherical, {10, 20}, {0, 0}, {1, 350.5, 1}, {1, 0.5, 1}, kSolarRadius};
}

int cell_count(const Area& area, MapPoint shift = {}) {
  const Mask<Cell> cells = cells_within(area, across_zero(), shift);
  return std::accumulate(cells.begin(), cells.end(), 0);
}

TEST(Area, ABoxHoldsInAnyTurn) {
  for (const auto& lon : {std::array{355.0, 2.0}, {-5, 2}, {355, 362}})
    EXPECT_EQ(cell_count({.lon = lon, .lat = {{2, 5}}}), 21);
  EXPECT_EQ(cell_count({.lon = {{100, 110}}}), 0);
  EXPECT_EQ(cell_count({.lon = {{340, 352}}}, {3, 0}), 50);
}

TEST(Area, CentresOnABorderCountOnce) {
  EXPECT_EQ(cell_count({.lon = {{340, 355.5}}}) + cell_count({.lon = {{355.5, 20}}}), 200);
  const int lower = cell_count({.polygon = {{355, 0}, {5, 0}, {5, 10}}});
  EXPECT_EQ(lower, 55);
  EXPECT_EQ(lower + cell_count({.polygon = {{-5, 0}, {-5, 10}, {5, 10}}}), 100);
}

TEST(Area, FindsAPolygonThatCrossesItself) {
  EXPECT_TRUE(crosses_itself({{0, 0}, {1, 1}, {1, 0}, {0, 1}}));
  EXPECT_FALSE(crosses_itself({{0, 0}, {2, 0}, {1, 1}, {2, 2}, {0, 2}, {0, 0}}));
  EXPECT_FALSE(crosses_itself({{355, 0}, {358, 1}, {5, 0}, {5, 4}, {1, 2}, {355, 4}}));
}

}  // namespace
}  // namespace poynting
