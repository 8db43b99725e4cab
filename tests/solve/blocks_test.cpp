#include "solve/poisson.hpp"
#include "support.hpp"

namespace poynting {
namespace {

TEST(BlockSolver, MatchesTheSeparableSolverAtEveryLevel) {
  std::vector<Patch> patches = many_patches();
  for (const int rows : {10, 11, 12, 20}) patches.push_back(wedge({rows, 300}, 30, 2, 20));
  for (const Patch& patch : patches) {
    for (const Ends ends : {Ends::Wall, Ends::Mirror, Ends::Zero}) {
      const Field<InnerCorner> source = noise<InnerCorner>(patch.cells(), 3);
      const Image expected =
          SeparableSolver(inner_corner_stencil(patch, ends), {ends, patch.cols() - 1}).solve(source);
      at_every_level([&] {
        Image found = interior(CornerSolver(patch, ends).solve(source));
        const double offset = ends == Ends::Zero ? 0 : expected(0, 0) - found(0, 0);
        for (double& value : found) value += offset;
        EXPECT_LT(misfit(found, expected), 1e-12) << patch.rows() << " x " << patch.cols();
      });
    }
  }
}

}  // namespace

}  // namespace poynting
