#include "flct/flaws.hpp"

#include "support.hpp"

namespace poynting {
namespace {

TEST(TrackingFlaws, NamesLongShiftsOnlyIfTheyAreMany) {
  const Image image({40, 40}, 1);
  const auto warnings_for = [&](int long_shifts) {
    Image shifts({40, 40}, 0.3);
    std::fill_n(shifts.row(7), long_shifts, 100);
    return find_flaws(image, image, shifts, shifts, {1, 1, 0}, {}).warnings(0.01);
  };
  EXPECT_TRUE(warnings_for(2).empty());
  ASSERT_EQ(warnings_for(30).size(), 1);
  EXPECT_TRUE(warnings_for(30)[0].starts_with("are longer than its window at 30 pixels"));
}

}  // namespace
}  // namespace poynting
