#include <numeric>

#include "base/error.hpp"
#include "grid/frame.hpp"
#include "grid/masks.hpp"
#include "grid/spline.hpp"
#include "grid/synoptic.hpp"
#include "support.hpp"

namespace poynting {
namespace {

TEST(Padding, GivesMultiplesOfTwelve) {
  EXPECT_EQ(choose_padding({534, 554}, 50).around({534, 554}), (Shape{624, 648}));
  EXPECT_FALSE(choose_padding({31, 17}, 0).any());
  for (int cells = 4; cells < 80; ++cells) {
    for (const int guess : {1, 5, 50}) {
      const Padding padding = choose_padding({cells, cells}, guess);
      EXPECT_EQ(padding.around({cells, cells}).rows % 12, 0);
      EXPECT_GE(padding.south, 0);
      EXPECT_EQ((padding.north - padding.south) / 2, 0);
    }
  }
}

TEST(Masks, FollowTheirRule) {
  Mask<Corner> corners({4, 4}, 0);
  corners(1, 1) = corners(1, 2) = corners(2, 1) = corners(2, 2) = 1;
  const auto count = [](const Bitmap& mask) { return std::count(mask.begin(), mask.end(), 1); };
  EXPECT_EQ(count(spread_mask(corners, MaskRule::Any).cell), 9);
  EXPECT_EQ(count(spread_mask(corners, MaskRule::Any).theta_edge), 6);
  EXPECT_EQ(count(spread_mask(corners, MaskRule::All).cell), 1);
  EXPECT_EQ(count(spread_mask(corners, MaskRule::All).phi_edge), 2);
}

TEST(Frame, SurvivesItsAxesAndAveragesAcrossTheWrap) {
  const auto at = [](double lon) {
    return Frame(Geometry::Spherical, {41, 52}, Corner::kExtra, {26.5, lon, 0.03}, {21, -20.1, 0.03},
                 kSolarRadius);
  };
  const Frame frame = at(359.9).padded({3, 4, 5, 6});
  for (const WcsStyle style : {WcsStyle::Standard, WcsStyle::Jsoc}) {
    const Frame again(Geometry::Spherical, PhiEdge::shape(frame.cells()), PhiEdge::kExtra,
                      frame.x_axis(PhiEdge::kExtra), frame.y_axis(PhiEdge::kExtra, style), kSolarRadius);
    EXPECT_EQ(again.patch(), frame.patch());
  }
  EXPECT_NEAR(frame.y(0), -20.1 - 23 * 0.03, 1e-9);
  EXPECT_NEAR(std::remainder(at(359.9).midway_to(at(0.3)).x(25.5), 360), 0.1, 1e-9);
}

TEST(Patch, RefusesToPassAPole) { EXPECT_THROW(wedge({10, 10}, 85, 10, 10), DataError); }

TEST(Spline, InterpolatesAndGainsAccuracyWithDegree) {
  const auto wave = [](Shape shape) {
    return make_array(shape, [&](int j, int i) {
      return std::cos(4 * kPi * j / (shape.rows - 1)) * std::cos(5 * kPi * i / (shape.cols - 1));
    });
  };
  const Image rough = noise<Cell>({13, 17}, 3);
  double last = 0.01;
  for (const SplineDegree degree :
       {SplineDegree::Cubic, SplineDegree::Quintic, SplineDegree::Septic, SplineDegree::Nonic}) {
    EXPECT_LT(misfit(resample(rough, rough.shape(), degree), rough), 1e-12);
    const double error = misfit(resample(wave({21, 26}), {33, 47}, degree), wave({33, 47}));
    EXPECT_LT(error, last / 10);
    last = error;
  }
}

TEST(Spline, KeepsAGapFromSpreading) {
  Image image({9, 9}, 5);
  image(4, 4) = NAN;
  const Image result = resample(image, {9, 9}, SplineDegree::Nonic);
  EXPECT_EQ(
      std::count_if(result.begin(), result.end(), [](double value) { return std::abs(value - 5) < 1e-9; }),
      80);
}

TEST(Synoptic, KeepsTheFlux) {
  const Image map = noise<Cell>({18, 36}, 4);
  const double flux =
      std::accumulate(map.begin(), map.end(), 0.0) * 4 * kPi * square(kSolarRadius) / (18 * 36);
  EXPECT_NEAR(integrate(globe({18, 36}), from_sine_latitude(map)) / flux, 1, 1e-12);
}

}  // namespace
}  // namespace poynting
