#include "solve/poisson.hpp"

#include "grid/operators.hpp"
#include "support.hpp"

namespace poynting {
namespace {

/// A singular problem may differ from its source by one constant.
double misfit_but_for_a_constant(Image found, const Image& expected) {
  const double offset = found(0, 0) - expected(0, 0);
  for (double& value : found) value -= offset;
  return misfit(found, expected);
}

TEST(Poisson, CellSolverInvertsItsOperatorWithGivenWalls) {
  at_every_level([] {
    for (const Patch& patch : many_patches()) {
      const FaceVector u = noisy_field(patch.cells(), 1).h;
      const Field<Cell> source = divergence(patch, u);
      const auto solution = CellSolver(patch, Sides::Closed).solve(source, wall_values(u));
      EXPECT_LT(misfit(laplacian(patch, solution), source), 1e-11);
      const Walls found = wall_values(gradient(patch, solution));
      for (const auto side : {&Walls::south, &Walls::north, &Walls::east, &Walls::west})
        EXPECT_NEAR((found.*side)[2], (wall_values(u).*side)[2], 1e-11);
    }
  });
}

TEST(Poisson, CellSolverLeavesOutTheMeanOfAnUnbalancedSource) {
  for (const Sides sides : {Sides::Closed, Sides::Periodic}) {
    for (const Patch& patch : many_patches()) {
      const auto source = noise<Cell>(patch.cells(), 2);
      EXPECT_LT(misfit(laplacian(patch, CellSolver(patch, sides).solve(source)), without_mean(patch, source)),
                1e-11);
    }
  }
}

TEST(Poisson, CornerSolversInvertTheirOperators) {
  for (const Patch& patch : many_patches()) {
    const auto source = noise<InnerCorner>(patch.cells(), 3);
    const auto pinned = CornerSolver(patch, Ends::Zero).solve(source);
    EXPECT_LT(misfit(laplacian(patch, pinned), source), 1e-11);
    EXPECT_EQ(pinned(0, 2), 0);
    EXPECT_LT(
        misfit_but_for_a_constant(laplacian(patch, CornerSolver(patch, Ends::Wall).solve(source)), source),
        1e-11);

    const Image inner = interior(CornerSolver(patch, Ends::Mirror).solve(source));
    const auto mirror = [](int k, int length) { return k < 0 ? 1 : k == length ? length - 2 : k; };
    const auto mirrored = make_field<Corner>(patch.cells(), [&](int j, int i) {
      return inner(mirror(j - 1, inner.rows()), mirror(i - 1, inner.cols()));
    });
    EXPECT_LT(misfit_but_for_a_constant(laplacian(patch, mirrored), source), 1e-11);
  }
}

double wall_harmonic(double lon, double lat) {
  return std::sin(lon) * std::cos(lat) * std::sin(lat) + (3 * square(std::sin(lat)) - 1);
}

std::array<double, 3> poisson_errors(int n) {
  const double eigenvalue = -6 / square(kSolarRadius);
  const Patch sphere = globe({n, 2 * n});
  const auto cells = sampled<Cell>(sphere, wall_harmonic);
  const auto corners = sampled<Corner>(sphere, wall_harmonic);
  const Patch patch = wedge({n, n}, -50, 30, 40);
  const auto ghosted = sampled<GhostedCell>(patch, wall_harmonic);
  const auto walled = CellSolver(patch, Sides::Closed)
                          .solve(eigenvalue * interior(ghosted), wall_values(gradient(patch, ghosted)));
  return {misfit(interior(CellSolver(sphere, Sides::Periodic).solve(eigenvalue * cells)), cells),
          misfit_but_for_a_constant(GlobalCornerSolver(sphere).solve(eigenvalue * corners), corners),
          misfit_but_for_a_constant(interior(walled), interior(ghosted))};
}

TEST(Poisson, ConvergesAtSecondOrder) {
  const auto coarse = poisson_errors(32);
  const auto fine = poisson_errors(64);
  for (std::size_t k = 0; k < fine.size(); ++k) EXPECT_NEAR(coarse[k] / fine[k], 4, 0.4) << k;
}

}  // namespace
}  // namespace poynting
