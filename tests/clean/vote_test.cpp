#include "clean/vote.hpp"

#include "support.hpp"

namespace poynting {
namespace {

constexpr int kRecords = 13;

/// Whether record k is turned, in a series whose one pixel has this field. The line of sight is tilted toward
/// x.
bool is_turned(const std::function<Vec3(int)>& transverse, int k) {
  const Vec3 sight{0.6, 0, 0.8};
  const auto uniform = [](Vec3 value) {
    return share(make_corner_vector({0, 0}, [=](int /*j*/, int /*i*/) { return value; }));
  };
  const auto field = [&](Vec3 t) { return 900 * sight + t.x * Vec3{0.8, 0, -0.6} + Vec3{0, t.y, 0}; };
  std::vector<Snapshot> records;
  for (int n = std::max(k - 6, 0); n < std::min(k + 7, kRecords); ++n)
    records.push_back({uniform(field(transverse(n))), nullptr, nullptr, uniform(sight), nullptr});
  const Voted voted = vote_on_azimuths(records, std::min(k, 6));
  EXPECT_LT(length(at(voted.b, 0, 0) - field((voted.flips == 1 ? -1 : 1) * transverse(k))), 1e-9);
  return voted.flips == 1;
}

TEST(Vote, TurnsBackAFlipOfUpToFourRecords) {
  for (const auto& flipped : {std::pair(6, 7), {4, 8}, {0, 1}, {0, 3}, {11, 13}}) {
    const auto is_flipped = [&](int n) { return n >= flipped.first && n < flipped.second; };
    for (int k = 0; k < kRecords; ++k)
      EXPECT_EQ(is_turned(
                    [&](int n) {
                      return (is_flipped(n) ? -1 : 1) * Vec3{400, 10.0 * n, 0};
                    },
                    k),
                is_flipped(k))
          << flipped.first << " " << k;
  }
}

TEST(Vote, LeavesAFieldThatReallyTurnsRound) {
  for (int k = 0; k < kRecords; ++k) {
    for (const double crossing : {0.4, 1.5, 3.3, 6.2, 10.5})
      EXPECT_FALSE(is_turned(
          [&](int n) {
            return Vec3{60 * (n - crossing), 5, 0};
          },
          k))
          << crossing << " " << k;
    EXPECT_FALSE(is_turned(
        [](int n) {
          return 500 * Vec3{std::cos(0.6 * n), std::sin(0.6 * n), 0};
        },
        k))
        << k;
  }
}

}  // namespace
}  // namespace poynting
