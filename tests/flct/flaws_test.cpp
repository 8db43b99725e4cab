#include "flct/flaws.hpp"

#include "support.hpp"

namespace poynting {
namespace {

TEST(TrackingFlaws, AShiftMayBeAsLongAsTheBox) {
  const Image image({60, 60}, 500);
  Image x(image.shape(), 0.1);
  Image y = x;
  x(3, 4) = -19.9;
  EXPECT_TRUE(find_flaws(image, image, x, y, {1, 1, 0}, {}).warnings().empty());
  y(5, 6) = -10.1;
  const Bitmap too_long = find_flaws(image, image, x, y, {1, 0.5, 0}, {}).too_long;
  EXPECT_EQ(std::find(too_long.begin(), too_long.end(), 1), &too_long(5, 6));
}

}  // namespace
}  // namespace poynting
