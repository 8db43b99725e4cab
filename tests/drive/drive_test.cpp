#include "base/error.hpp"
#include "drive/downsample.hpp"
#include "drive/match.hpp"
#include "drive/nudge.hpp"
#include "grid/operators.hpp"
#include "inversion/checks.hpp"
#include "inversion/faraday_rate.hpp"
#include "support.hpp"

namespace poynting {
namespace {

TEST(Nudge, LandsOnTheTargetOnWedgesAndTheSphere) {
  std::vector<Patch> patches = many_patches();
  patches.insert(patches.end(), {globe({18, 36}), globe({15, 22})});
  for (const Patch& patch : patches) {
    const MagneticField rate = attainable_rate(patch, noisy_field(patch.cells(), 1));
    const Rails rails = to_rails(Decomposition(patch).field(rate, BoundaryField::FluxImbalance), 500);
    EXPECT_LT(misfit(faraday_rate(patch, from_rails(rails, 500)), rate), 1e-10) << patch.rows();
  }
}

TEST(Nudge, BalancingMovesNoInversionLine) {
  const Patch patch = globe({18, 36});
  const Field<Cell> br = noise<Cell>(patch.cells(), 2) + Field<Cell>(patch.cells(), 0.3);
  const Field<Cell> balanced = balance_flux(patch, br);
  EXPECT_LT(std::abs(integrate(patch, balanced)), 1e-13 * integrate_unsigned(patch, br));
  EXPECT_TRUE(
      std::equal(br.begin(), br.end(), balanced.begin(), [](double a, double b) { return a * b > 0; }));
  EXPECT_THROW(balance_flux(patch, Field<Cell>(patch.cells(), 1)), DataError);
}

TEST(Downsample, KeepsFaradaysLawAndTheFlux) {
  const Patch patch = wedge({24, 36}, 35, 20, 25);
  const MagneticField rate = noisy_field(patch.cells(), 3);
  const InductiveField fine = Decomposition(patch).field(rate, BoundaryField::FluxImbalance);
  for (const Shape factor : {Shape{2, 2}, {3, 4}, {6, 1}}) {
    const Patch coarse = patch.coarsened(factor);
    const MagneticField coarse_rate = downsample(patch, rate, factor);
    EXPECT_LT(misfit(faraday_rate(coarse, {downsample(fine.e, factor), downsample(fine.de_dr, factor)}),
                     coarse_rate),
              1e-10);
    EXPECT_NEAR(integrate(coarse, coarse_rate.r) / integrate(patch, rate.r), 1, 1e-12);
  }
  EXPECT_THROW(downsample(fine.e, {5, 5}), DataError);
}

TEST(Match, TakesTheRimOfAnotherFieldAndKeepsTheCurl) {
  for (const Patch& patch : many_patches()) {
    const Field<Cell> rate = noise<Cell>(patch.cells(), 4);
    const EdgeVector e = Decomposition(patch).horizontal_field(rate, BoundaryField::FluxImbalance);
    const EdgeVector model = e + peak(e.lon) * patch.dy() * gradient(patch, noise<Corner>(patch.cells(), 5));
    const CellSolver solver(patch, Sides::Closed);
    const double rounding = 1e-11 * peak(model.lon);
    const EdgeVector matched =
        e + matching_field(patch, solver, boundary_of(e), boundary_of(model), rounding);
    EXPECT_LT(misfit(-radial_curl(patch, matched), rate), 1e-10);
    for (const auto side : {&Walls::south, &Walls::north, &Walls::east, &Walls::west})
      EXPECT_NEAR((boundary_of(matched).*side)[1], (boundary_of(model).*side)[1], rounding);
    EXPECT_THROW(matching_field(patch, solver, boundary_of(e), {}, rounding), DataError);
  }
}

TEST(Checks, SeeOneAlteredValue) {
  const Patch patch = wedge({24, 36}, 35, 20, 25);
  const Field<Cell> rate = noise<Cell>(patch.cells(), 6);
  EdgeVector e = Decomposition(patch).horizontal_field(rate, BoundaryField::FluxImbalance);
  EXPECT_TRUE(radial_faraday(patch, e, rate, {}).passes());
  e.lon(10, 10) += 1e-8 * peak(e.lon);
  EXPECT_FALSE(radial_faraday(patch, e, rate, {}).passes());
}

}  // namespace
}  // namespace poynting
