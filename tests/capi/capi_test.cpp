#include <cfenv>
#include <thread>

#include "capi/poynting.h"
#include "grid/operators.hpp"
#include "support.hpp"

namespace poynting {
namespace {

class CInterface : public testing::Test {
 protected:
  void SetUp() override { ASSERT_EQ(poynting_solver_create(&grid, 2, &solver), POYNTING_OK); }
  void TearDown() override { poynting_solver_destroy(solver); }

  Shape cells{24, 36};
  poynting_grid grid{sizeof grid, 24, 36, 10, 0.5, 0.5, kSolarRadius};
  poynting_solver* solver = nullptr;
};

TEST_F(CInterface, OneHandleServesManyThreads) {
  std::vector<double> errors(6, 1);
  std::vector<std::thread> threads;
  threads.reserve(errors.size());
  for (int k = 0; k < 6; ++k) {
    threads.emplace_back([&, k] {
      const auto rate = noise<Cell>(cells, k);
      EdgeVector e{Field<ThetaEdge>(cells), Field<PhiEdge>(cells)};
      if (poynting_nudge(solver, rate.data(), e.lon.data(), e.lat.data()) == POYNTING_OK)
        errors[k] = misfit(-1000 * radial_curl(wedge(cells, 10, 12, 18), e), rate);
    });
  }
  for (std::thread& thread : threads) thread.join();
  for (const double error : errors) EXPECT_LT(error, 1e-10);
}

TEST_F(CInterface, TheHostsFloatingPointStateIsNeitherUsedNorChanged) {
  const auto rate = noise<Cell>(cells, 1);
  const Field<Cell> bad(cells, INFINITY);
  Field<ThetaEdge> plain(cells);
  Field<ThetaEdge> hosted(cells);
  ASSERT_EQ(poynting_nudge(solver, rate.data(), plain.data(), nullptr), POYNTING_OK);
  std::feclearexcept(FE_ALL_EXCEPT);
  std::fesetround(FE_UPWARD);
  poynting_nudge(solver, rate.data(), hosted.data(), nullptr);
  poynting_nudge(solver, bad.data(), nullptr, nullptr);
  const int flags = std::fetestexcept(FE_ALL_EXCEPT);
  const int rounding = std::fegetround();
  std::fesetround(FE_TONEAREST);
  EXPECT_EQ(flags, 0);
  EXPECT_EQ(rounding, FE_UPWARD);
  EXPECT_EQ(hosted, plain);
}

TEST_F(CInterface, ZeroedOptionsAreAcceptedAndReservedMustBeZero) {
  const auto image = noise<Corner>(cells, 1);
  const poynting_snapshot snapshot{
      sizeof snapshot, image.data(), image.data(), image.data(), {}, {}, {}, {}, {}, {}};
  const auto zeroed = [](auto options, int reserved) {
    options.size = sizeof options;
    options.reserved = reserved;
    return options;
  };
  for (const int reserved : {0, 1}) {
    const poynting_status expected = reserved == 0 ? POYNTING_OK : POYNTING_BAD_ARGUMENT;
    const auto flct = zeroed(poynting_flct_options{}, reserved);
    EXPECT_EQ(poynting_flct(solver, image.data(), image.data(), 1, &flct, nullptr, nullptr), expected);
    const auto pdfi = zeroed(poynting_pdfi_options{}, reserved);
    poynting_pdfi_result result{};
    result.size = sizeof result;
    EXPECT_EQ(poynting_pdfi(solver, &snapshot, &snapshot, 1, &pdfi, &result), expected);
    const auto options = zeroed(poynting_potential_options{}, reserved);
    poynting_potential* potential = nullptr;
    EXPECT_EQ(poynting_potential_create(solver, nullptr, nullptr, image.data(), &options, &potential),
              expected);
    poynting_potential_destroy(potential);
  }
}

TEST_F(CInterface, FailuresComeAsStatusAndMessage) {
  Field<Cell> rate(cells, NAN);
  EXPECT_EQ(poynting_nudge(solver, rate.data(), nullptr, nullptr), POYNTING_BAD_DATA);
  EXPECT_EQ(poynting_nudge(solver, nullptr, nullptr, nullptr), POYNTING_BAD_ARGUMENT);
  EXPECT_STREQ(poynting_message(), "rate_r is NULL; pass it");
  EXPECT_EQ(poynting_nudge(nullptr, rate.data(), nullptr, nullptr), POYNTING_BAD_ARGUMENT);
  EXPECT_EQ(poynting_downsample(solver, POYNTING_CE, 0, 5, rate.data(), nullptr), POYNTING_BAD_DATA);
  EXPECT_EQ(poynting_downsample(solver, POYNTING_CE, 2, 2, rate.data(), nullptr), POYNTING_OK);
  EXPECT_STREQ(poynting_message(), "");
  grid.south = 85;
  poynting_solver* polar = solver;
  EXPECT_EQ(poynting_solver_create(&grid, 1, &polar), POYNTING_BAD_DATA);
  EXPECT_EQ(polar, nullptr);
}

TEST_F(CInterface, OptionsMayComeFromAnEarlierOrALaterVersion) {
  const Field<Corner> first = 500 * noise<Corner>(cells, 1);
  const Field<Corner> second = first + 50 * noise<Corner>(cells, 2);
  const auto track = [&](const void* options, Field<Corner>& v) {
    return poynting_flct(solver, first.data(), second.data(), 1,
                         static_cast<const poynting_flct_options*>(options), v.data(), nullptr);
  };
  const struct {
    size_t size;
    double sigma;
  } earlier{sizeof earlier, 3};
  struct {
    poynting_flct_options known;
    double added;
  } later{};
  poynting_flct_options_init(&later.known, sizeof later);
  later.known.sigma = 3;
  Field<Corner> a(cells);
  Field<Corner> b(cells);
  ASSERT_EQ(track(&earlier, a), POYNTING_OK);
  ASSERT_EQ(track(&later, b), POYNTING_OK);
  EXPECT_EQ(misfit(a, b), 0);
  later.added = 1;
  EXPECT_EQ(track(&later, b), POYNTING_BAD_ARGUMENT);
}

}  // namespace
}  // namespace poynting
