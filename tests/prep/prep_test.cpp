#include "prep/camera.hpp"
#include "prep/doppler.hpp"
#include "support.hpp"

namespace poynting {
namespace {

constexpr double kDistance = 1.496e8;

TEST(Viewpoint, WestLimbRecedesAndSoDoesTheSunFromARecedingObserver) {
  const Viewpoint still({100, 0, kDistance, {}}, 100, kSolarRadius);
  EXPECT_NEAR(still.background_redshift(direction(kPi / 2, 0)), 2.8364e-6 * 6.96e8, 0.1);
  EXPECT_NEAR(Viewpoint({100, 0, kDistance, {0, 0, 1500}}, 100, kSolarRadius).background_redshift({1, 0, 0}),
              1500, 1e-9);
  // Moving west brings the observer closer to the western half.
  const Viewpoint westward({100, 0, kDistance, {30000, 0, 0}}, 100, kSolarRadius);
  EXPECT_NEAR(westward.background_redshift({0, 1, 0}) - still.background_redshift({0, 1, 0}),
              -30000 * kSolarRadius / kDistance, 0.01);
}

TEST(Camera, GoesFromPixelToSunAndBack) {
  const double step = 0.5 / 3600 * kDegree;
  const Camera camera({{2040, 2050}, {1e-5, -2e-5}, {-step, 0.01 * step}, {-0.01 * step, -step}},
                      Viewpoint({10, -7, kDistance, {}}, 40, kSolarRadius));
  for (const Point pixel : {Point{2000, 2000}, {300, 2100}, {3000, 3500}}) {
    const Point back = camera.pixel_of(camera.direction_of(pixel));
    EXPECT_LT(std::hypot(back.x - pixel.x, back.y - pixel.y), 1e-7);
  }
  EXPECT_TRUE(std::isnan(camera.direction_of({10, 10}).x));
  EXPECT_TRUE(std::isnan(camera.pixel_of({-1, 0, 0}).x));
}

TEST(DopplerBias, IsTheMedian) {
  EXPECT_EQ(estimate_bias({900, 100, 140, 160}).velocity, 150);
  EXPECT_EQ(estimate_bias({}).pixels, 0);
}

}  // namespace
}  // namespace poynting
