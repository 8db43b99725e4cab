#include "inversion/inverter.hpp"

#include "grid/operators.hpp"
#include "inversion/checks.hpp"
#include "inversion/ensemble.hpp"
#include "inversion/faraday_rate.hpp"
#include "inversion/scenes.hpp"
#include "synth/rings.hpp"

namespace poynting {
namespace {

TEST(Pdfi, ObeysFaradaysLawInThreeComponents) {
  for (const Patch& patch : many_patches()) {
    for (const BoundaryField boundary : {BoundaryField::FluxImbalance, BoundaryField::Zero}) {
      const Solution s =
          Inverter(patch).solve(random_snapshot(patch.cells(), 10), random_snapshot(patch.cells(), 30), 720,
                                {{.terms = {}, .boundary = boundary, .keep_terms = true}});
      MagneticField rate = masked(1 / 720.0 * (s.after - s.before), s.masks);
      if (boundary == BoundaryField::Zero) rate.r = without_mean(patch, rate.r);
      EXPECT_LT(misfit(faraday_rate(patch, {s.terms.at(Term::Inductive), s.de_dr}), rate), 1e-10);
      EXPECT_LT(misfit(-radial_curl(patch, s.e.h), rate.r), 1e-10);
      ElectricField sum = s.terms.at(Term::Inductive);
      for (const Term term : {Term::Doppler, Term::Flct, Term::Ideal}) sum += s.terms.at(term);
      EXPECT_LT(misfit(sum, s.e), 1e-14);
    }
  }
}

TEST(Synth, IsAnIdealSolution) {
  const Rings r;
  const ElectricField e = r.rings.electric_field(360, {});
  const MagneticField rate = 1 / 720.0 * (r.rings.magnetic_field(720, {}) - r.rings.magnetic_field(0, {}));
  EXPECT_LT(misfit(-radial_curl(r.inner, e.h), rate.r), 0.02);
  EXPECT_LT(angles_between(e, r.rings.magnetic_field(360, {}),
                           strong_field(*r.rings.observe(0).b, *r.rings.observe(720).b, 250))
                .ninetieth_off,
            0.5);
}

TEST(Pdfi, ExtraTermsBringTheFieldCloserToTheTruth) {
  const Rings r;
  const Solution inductive = r.solve({.terms = {false, false, false}});
  const Solution whole = r.solve({});
  const MagneticField b = r.rings.magnetic_field(360, r.padding);
  const double truth =
      total(r.patch, surface_fluxes(Decomposition(r.patch), r.rings.electric_field(360, r.padding).h, b,
                                    whole.masks.cell, BoundaryField::FluxImbalance)
                         .energy);
  EXPECT_GT(truth, 0);
  EXPECT_LT(std::abs(total(r.patch, whole.fluxes.energy) - truth),
            0.5 * std::abs(total(r.patch, inductive.fluxes.energy) - truth));
  EXPECT_LT(angles_between(whole.e, b, whole.masks.corner).median_off, 2);
  EXPECT_GT(angles_between(inductive.e, b, whole.masks.corner).median_off, 10);
}

TEST(Pdfi, IsTheSameOnAnyNumberOfThreads) {
  const Rings r;
  const Solution alone = r.solve({});
  for (const int threads : {2, 5}) {
    const ThreadPool pool(threads);
    const Solution shared = r.solve({});
    EXPECT_EQ(misfit(shared.e, alone.e), 0);
    EXPECT_EQ(misfit(shared.fluxes.helicity, alone.fluxes.helicity), 0);
  }
}

TEST(Pdfi, RadialPilVariantNeedsARadialPil) {
  const Patch patch = wedge({20, 20}, 5, 1, 1);
  Snapshot one_sign = random_snapshot(patch.cells(), 1);
  one_sign.b = share(CornerVector{one_sign.b->h, Field<Corner>(patch.cells(), 400)});
  const auto doppler_term = [&](const Snapshot& snapshot, DopplerRegion region) {
    return peak(
        Inverter(patch)
            .solve(snapshot, snapshot, 720, {{.terms = {}, .doppler_region = region, .keep_terms = true}})
            .terms.at(Term::Doppler)
            .h.lon);
  };
  EXPECT_GT(doppler_term(one_sign, DopplerRegion::Everywhere), 1);
  EXPECT_EQ(doppler_term(one_sign, DopplerRegion::RadialPils), 0);
  EXPECT_GT(doppler_term(random_snapshot(patch.cells(), 1), DopplerRegion::RadialPils), 1);
}

TEST(Pdfi, MissingPixelIsOutsideTheMaskAtBothTimes) {
  const Patch patch = wedge({20, 24}, 5, 1, 1);
  const auto solve_with = [&](double first, double second) {
    std::array pair{random_snapshot(patch.cells(), 1), random_snapshot(patch.cells(), 20)};
    for (int n = 0; n < 2; ++n) {
      CornerVector b = *pair[n].b;
      b.r(9, 9) = n == 0 ? first : second;
      pair[n].b = share(b);
    }
    return Inverter(patch).solve(pair[0], pair[1], 720, {});
  };
  const Solution solution = solve_with(NAN, 3000);
  EXPECT_EQ(solution.masks.corner(9, 9), 0);
  EXPECT_EQ(misfit(solution.e, solve_with(-500, NAN).e), 0);
}

TEST(Fluxes, FollowFromRisingUniformField) {
  const Patch patch = Patch::cartesian({6, 6}, 100, 100);
  const Shape cells = patch.cells();
  const CornerVector b = make_corner_vector(cells, [](int /*j*/, int /*i*/) { return Vec3{1000, 0, 0}; });
  const ElectricField e{{Field<ThetaEdge>(cells, 0), Field<PhiEdge>(cells, -500)},
                        Field<Corner>(cells, 0)};  // -V x B for 0.5 km/s upward.
  const Fluxes fluxes = surface_fluxes(Decomposition(patch), e.h, stagger(patch, b), Mask<Cell>(cells, 1),
                                       BoundaryField::FluxImbalance);
  EXPECT_NEAR(fluxes.energy(3, 3), 1e6 * 0.5e5 / (4 * kPi), 1e-3);
  EXPECT_DOUBLE_EQ(perpendicular_velocity(e, b, Mask<Corner>(cells, 1)).r(3, 3), 0.5);
}

TEST(Ensemble, SpreadOfTheInductiveTermIsTheAnalyticOne) {
  const Patch patch = wedge({8, 10}, 20, 0.24, 0.3);
  const Shape cells = patch.cells();
  const Inverter solver(patch);
  const PdfiOptions options{.terms = {false, false, false}, .bmin = 0};
  const Snapshot zero{share(0 * noisy_corners(cells, 1)), nullptr, nullptr, nullptr, nullptr};
  // The term is linear, so its variance is the sum of the squared responses to each input pixel, at both
  // times.
  Field<ThetaEdge> variance(cells, 0);
  for (std::size_t k = 0; k < zero.b->r.size(); ++k) {
    CornerVector b = *zero.b;
    b.r.data()[k] = 30;
    const auto response =
        solver.solve(zero, {share(b), nullptr, nullptr, nullptr, nullptr}, 720, {options}).e.h.lon;
    variance.assign([&](int j, int i) { return variance(j, i) + 2 * square(response(j, i)); });
  }
  Ensemble ensemble;
  for (std::uint64_t n = 0; n < 2000; ++n)
    ensemble.add(patch, solver.solve(with_noise(zero, {}, scramble(2 * n)),
                                     with_noise(zero, {}, scramble(2 * n + 1)), 720, {options}));
  EXPECT_LT(misfit(ensemble.e_lon.deviation(),
                   make_field<ThetaEdge>(cells, [&](int j, int i) { return std::sqrt(variance(j, i)); })),
            0.06);
}

}  // namespace
}  // namespace poynting
