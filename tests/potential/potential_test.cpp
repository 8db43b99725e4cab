#include "potential/potential.hpp"

#include "grid/operators.hpp"
#include "grid/synoptic.hpp"
#include "solve/poisson.hpp"
#include "support.hpp"

namespace poynting {
namespace {

struct WholeVolume {
  WholeVolume(const Patch& patch, const MagneticField& b, const PotentialOptions& options)
      : field(patch, b, options) {
    field.stream_br({0, options.layers.count + 1},
                    [&](int /*q*/, const Field<Cell>& layer) { br.push_back(layer); });
    field.stream_bh({0, options.layers.count},
                    [&](int /*q*/, const FaceVector& layer) { bh.push_back(layer); });
  }
  PotentialField field;
  std::vector<Field<Cell>> br;
  std::vector<FaceVector> bh;
};

void expect_free_of_sources_and_currents(const Patch& patch, Sides sides) {
  const PotentialOptions options{{40, 20 * patch.dy()}, sides};
  const MagneticField b = noisy_field(patch.cells(), 5);
  const WholeVolume volume(patch, b, options);
  const double dr = options.layers.thickness();
  const auto r = [&](double q) { return patch.stretch(q * dr); };
  const double tiny = 1e-10 * peak(b.r) / dr;
  EXPECT_LT(misfit(volume.br[0], b.r), 1e-13);
  for (int q = 0; q < options.layers.count; ++q) {
    EXPECT_LT(peak(1 / dr * (square(r(q + 1)) * volume.br[q + 1] - square(r(q)) * volume.br[q]) +
                   r(q + 0.5) * divergence(patch, volume.bh[q])),
              tiny);
    EXPECT_LT(peak(radial_curl(patch, volume.bh[q])), tiny);
    if (q == 0) continue;
    const FaceVector curl = 1 / dr * (r(q + 0.5) * volume.bh[q] - r(q - 0.5) * volume.bh[q - 1]) -
                            gradient(patch, with_ghosts(volume.br[q], sides));
    EXPECT_LT(peak(curl.lon) + peak(curl.lat), tiny);
  }
  const Walls walls = wall_values(volume.bh[1]);
  EXPECT_EQ(walls.north, std::vector<double>(patch.cols(), 0));
  EXPECT_EQ(walls.east, sides == Sides::Closed ? std::vector<double>(patch.rows(), 0) : walls.west);
  volume.field.stream_vector_potential({0, 41}, [&](int q, const EdgeVector& a) {
    EXPECT_LT(peak(1 / r(q) * radial_curl(patch, a) - volume.br[q]), 1e-10 * peak(b.r));
  });
  EXPECT_LT(volume.field.bercik_residual().value_or(1), 1e-10);
}

TEST(Potential, HasNoDivergenceNoCurlAndTheFieldOfItsVectorPotential) {
  for (const Patch& patch : many_patches()) {
    for (const Sides sides : {Sides::Closed, Sides::Periodic})
      expect_free_of_sources_and_currents(patch, sides);
  }
}

TEST(Potential, TakesTheRoundingOfVeryThinLayersForNoFault) {
  const Patch patch = wedge({20, 30}, 10, 0.6, 0.9);
  for (const double thickness : {1e-3, 1e-7, 1e-12}) {
    const PotentialOptions options{.layers = {200, 200 * thickness * patch.dy()}, .bh_weight = 0.5};
    EXPECT_NO_THROW(PotentialField(patch, noisy_field(patch.cells(), 5), options)) << thickness;
  }
}

TEST(Potential, KernelsMatchThePlainSumsAtEveryLevel) {
  const Patch patch = wedge({21, 35}, 10, 5, 8);
  const PotentialOptions options{{55, 60000}, Sides::Closed, NetFlux::Drop};
  const auto mode =
      make_field<Cell>({21, 35}, [](int /*j*/, int i) { return std::cos(3 * kPi * (i + 0.5) / 35); });
  at_every_level([&] {
    const WholeVolume volume(patch, noisy_field(patch.cells(), 1), options);
    double sum = 0;
    for (int q = 0; q < 55; ++q) {
      const auto b2 = make_field<Cell>(patch.cells(), [&](int j, int i) {
        return square(0.5 * (volume.br[q](j, i) + volume.br[q + 1](j, i))) +
               square(at_cell(volume.bh[q].lon, j, i)) + square(at_cell(volume.bh[q].lat, j, i));
      });
      sum += integrate(patch, b2) * square(patch.stretch((q + 0.5) * options.layers.thickness())) *
             options.layers.thickness() * 1e15 / (8 * kPi);
    }
    EXPECT_NEAR(volume.field.energies().volume / sum, 1, 1e-11);

    // One eigenmode over a flat grid follows its exact radial profile.
    const WholeVolume flat(Patch::cartesian({21, 35}, 2000, 2000), {{}, mode}, options);
    RadialProblem problem{std::vector(56, 1 / square(options.layers.thickness())), std::vector(56, 1.0)};
    problem.coupling.back() = 0;
    const auto profile = radial_profile(problem, square(2 * std::sin(1.5 * kPi / 35) / 2000));
    for (int q = 0; q <= 55; ++q) EXPECT_LT(peak(flat.br[q] - profile[q] * mode), 1e-12);
  });
}

/// Against the source-surface solution at half its height, and the gaps between the energies.
std::array<double, 3> potential_errors(int n, int degree) {
  const Patch patch = globe({n, 2 * n});
  const auto br = sampled<Cell>(patch, [&](double lon, double lat) {
    return std::cos(lat) * std::cos(lon) * (degree == 1 ? 1 : std::sin(lat));
  });
  const WholeVolume volume(patch, {{}, br}, {{2 * n, kSolarRadius}, Sides::Periodic, NetFlux::Drop});
  const auto falloff = [&, top = 2 + 0.25 / n](double r) {
    return (degree + 1) * std::pow(r, -degree - 2) +
           degree * std::pow(r, degree - 1) / std::pow(top, 2 * degree + 1);
  };
  const PotentialEnergies energies = volume.field.energies();
  return {misfit(volume.br[n], falloff(1.5) / falloff(1) * br),
          std::abs(energies.vector_potential / energies.volume - 1),
          std::abs(energies.scalar_potential / energies.volume - 1)};
}

TEST(Potential, HarmonicsAndEnergiesConverge) {
  for (const int degree : {1, 2}) {
    const auto coarse = potential_errors(16, degree);
    const auto fine = potential_errors(32, degree);
    EXPECT_NEAR(coarse[0] / fine[0], 4, 0.4);
    for (int k = 0; k < 3; ++k) {
      EXPECT_LT(fine[k], 0.01) << k;
      EXPECT_LT(fine[k], 0.6 * coarse[k]) << k;
    }
  }
}

TEST(Potential, RollsWithAGlobalMap) {
  const Patch patch = globe({18, 36});
  const PotentialOptions options{{20, kSolarRadius}, Sides::Periodic, NetFlux::Drop};
  const MagneticField b = noisy_field(patch.cells(), 2);
  const WholeVolume plain(patch, b, options);
  const WholeVolume turned(patch, rolled(b, 7), options);
  EXPECT_LT(misfit({turned.bh[5], turned.br[5]}, rolled({plain.bh[5], plain.br[5]}, 7)), 1e-11);
}

TEST(Potential, HorizontalFieldLeadsBackToTheSameSolutionAndBlendsLinearly) {
  const Patch patch = wedge({24, 24}, 10, 6, 6);
  const auto br = sampled<Cell>(patch, [](double lon, double /*lat*/) { return 0.2 + std::cos(60 * lon); });
  const auto solve = [&](const MagneticField& b, double weight) {
    return WholeVolume(patch, b, {{400, 1e5}, Sides::Closed, NetFlux::Keep, weight});
  };
  const WholeVolume radial = solve({{}, br}, 0);
  const WholeVolume horizontal = solve(radial.field.photosphere(), 1);
  EXPECT_LT(misfit(horizontal.br[0], br), 0.002);
  EXPECT_LT(horizontal.field.laplace_residual().value_or(1), 1e-9);
  const MagneticField b = noisy_field(patch.cells(), 3);
  EXPECT_LT(misfit(solve(b, 0.25).br[9], 0.75 * solve(b, 0).br[9] + 0.25 * solve(b, 1).br[9]), 1e-12);
}

}  // namespace
}  // namespace poynting
