#include "inversion/checks.hpp"

#include "base/error.hpp"
#include "inversion/scenes.hpp"

namespace poynting {
namespace {

/// As a miscompiled kernel would, it gets one value slightly wrong.
class SpoilsOneEdge final : public Inversion {
 public:
  void complete(const Problem& /*problem*/, const InversionOptions& /*options*/,
                Solution& solution) const override {
    solution.e.h.lon(20, 30) += 1e-4 * peak(solution.e.h.lon);
  }
};

TEST(Checks, AnInversionThatBreaksFaradaysLawIsRefused) {
  const Method faulty{
      "faulty", 1, {}, Method::Finds::Field, [](const Patch& /*patch*/) -> std::unique_ptr<const Inversion> {
        return std::make_unique<SpoilsOneEdge>();
      }};
  EXPECT_THROW(Rings().invert({.method = &faulty}), FaultyBuild);
}

TEST(Checks, EachPoissonSolveOfTheInductiveFieldIsChecked) {
  for (const Patch& patch : many_patches()) {
    const Decomposition decomposition(patch);
    const MagneticField rate = noisy_field(patch.cells(), 3);
    Field<GhostedCell> p = decomposition.poloidal(rate.r, BoundaryField::Zero);
    p(2, 2) += 1e-4 * peak(p);
    EXPECT_THROW(require_poloidal(patch, p, rate.r), FaultyBuild);

    const InductiveField right = decomposition.field(rate, BoundaryField::FluxImbalance);
    EXPECT_NO_THROW(require_horizontal_faraday(patch, right, rate.h));
    InductiveField wrong = right;
    wrong.e.r(2, 2) += 1e-4 * peak(right.e.r);
    EXPECT_THROW(require_horizontal_faraday(patch, wrong, rate.h), FaultyBuild);
    wrong = right;
    wrong.de_dr.lon(2, 2) += 1e-4 * peak(right.de_dr.lon);
    EXPECT_THROW(require_horizontal_faraday(patch, wrong, rate.h), FaultyBuild);
  }
}

}  // namespace
}  // namespace poynting
