#include "potential/tracer.hpp"
#include "grid/sphere.hpp"
#include "support.hpp"

namespace poynting {
namespace {

constexpr double kTop = 2.5;

/// Along a line of a dipole under a source surface, this times sin^2 of the angle from the axis is constant.
double g(double r) { return (2 * std::pow(kTop, 3) / r + r * r) / (2 * std::pow(kTop, 3) + 1); }

/// The radius of the apex, and the length, of the line with this constant, in solar radii.
std::pair<double, double> exact_line(double constant) {
  const bool open = constant < g(kTop);
  double low = 1;
  double top = kTop;
  for (int k = 0; !open && k < 60; ++k) (g((low + top) / 2) > constant ? low : top) = (low + top) / 2;
  double sum = 0;
  Vec3 last;
  for (int k = 0; k <= 400; ++k) {
    const double r = top - (top - 1) * square(k / 400.0);
    const Vec3 here = r * direction(0, std::acos(std::sqrt(std::min(constant / g(r), 1.0))));
    sum += k > 0 ? length(here - last) : 0;
    last = here;
  }
  return {top, open ? sum : 2 * sum};
}

class Dipole : public testing::TestWithParam<double> {
 protected:
  Vec3 place(double col, double row) const { return direction(col * 2 * kDegree, patch.latitude(row)); }

  Patch patch = globe({90, 180});
  Vec3 axis = direction(1, (90 - GetParam()) * kDegree);
  PotentialField field{
      patch,
      {{},
       make_field<Cell>(patch.cells(),
                        [this](int j, int i) { return 10 * dot(axis, place(i + 0.5, j + 0.5)); })},
      {{60, (kTop - 1) * kSolarRadius}, Sides::Periodic, NetFlux::Drop}};
  Tracer tracer{field};
};

TEST_P(Dipole, MapsMatchTheClosedForms) {
  const LineMaps maps = tracer.maps();
  const double boundary = std::asin(std::sqrt(g(kTop)));
  EXPECT_NEAR(90 - boundary / kDegree, 40.32, 0.01);
  std::array<double, 4> worst{};
  for (int j = 0; j < 90; ++j) {
    for (int i = j % 3; i < 180; i += 3) {
      const double along = dot(axis, place(i + 0.5, j + 0.5));
      const double angle = std::acos(std::abs(along));
      const double constant = 1 - square(along);
      const double off = std::abs(angle - boundary) / kDegree;
      const auto note = [&](int k, double error) { worst[k] = error <= worst[k] ? worst[k] : error; };
      if (maps.open(j, i) != (angle < boundary ? std::copysign(1, along) : 0)) note(0, off);
      if (off < 5 || angle > 80 * kDegree) continue;
      if (angle < boundary)
        note(1,
             std::abs(maps.expansion(j, i) * g(kTop) * std::sqrt(1 - constant / g(kTop)) / std::cos(angle) -
                      1));
      const auto [top, length] = exact_line(constant);
      note(2, std::abs(maps.length(j, i) / (length * kSolarRadius) - 1));
      note(3, std::abs(maps.apex(j, i) / ((top - 1) * kSolarRadius) - 1));
    }
  }
  EXPECT_LT(worst[0], 0.5);
  EXPECT_LT(worst[1], 0.04);
  EXPECT_LT(worst[2], 0.02);
  EXPECT_LT(worst[3], 0.02);
  EXPECT_EQ(maps.lost, 0);
  EXPECT_NEAR(maps.open_flux / field.open_flux(), 1, 0.03);
}

TEST_P(Dipole, SeedsKeepTheirInvariantAcrossThePolesAndTheSeam) {
  for (const GridPoint seed : {GridPoint{0, 70, 0},
                               {29, 90, 1e5},
                               {179.9, 30, 3e5},
                               {100, 0.2, 2e4},
                               {40, 60, 1.5 * kSolarRadius}}) {
    const FieldLine line = tracer.line(seed);
    const auto invariant = [&](GridPoint p) {
      return g(1 + p.height / kSolarRadius) * (1 - square(dot(axis, place(p.col, p.row))));
    };
    ASSERT_TRUE(line.finished && line.points.size() > 3);
    for (const GridPoint point : line.points) ASSERT_NEAR(invariant(point), invariant(seed), 0.005);
    const GridPoint start = line.points.front();
    EXPECT_TRUE(start.height == 0 ? dot(axis, place(start.col, start.row)) > 0
                                  : start.height == 1.5 * kSolarRadius);
  }
  EXPECT_TRUE(tracer.line({10, 10, -5}).points.empty());
}

TEST_P(Dipole, ALineThatRunsOutOfStepsIsNeverCalledClosed) {
  const ThreadPool pool(3);
  const LineMaps maps = tracer.maps(3);
  EXPECT_GT(maps.lost, 14000);
  EXPECT_EQ(std::count_if(maps.apex.begin(), maps.apex.end(), [](double apex) { return std::isnan(apex); }),
            maps.lost);
}

INSTANTIATE_TEST_SUITE_P(UprightAndTilted, Dipole, testing::Values(0, 37, 90));

}  // namespace

}  // namespace poynting
