#include "grid/operators.hpp"
#include "inversion/fit/sizes.hpp"
#include "inversion/scenes.hpp"
#include "inversion/velocity.hpp"

namespace poynting {
namespace {

/// A smooth field of 0.3 km/s is seen through white noise of 0.1 km/s.
TEST(FitSizes, FindTheNoiseAndTheSignalFromFarOff) {
  using namespace fit;
  const Scales scales{2, 2};
  const Design design{{{80, 4}, {80, 4}}, {3, kZeroTerm}, {scales, scales, scales}};
  Equations equations;
  for (int k = 0; k < 80 * 80; ++k) {
    Equation& equation = equations.emplace_back(Equation{k / 80, k % 80, 0, {1}, {}, {}});
    equation.noise_of(Size::DopplerNoise) = 1;
  }
  const System system(design, Bitmap(design.splines.spans(), 1), equations);
  const Image signal = system.predict(system.draw(8, 77));
  equations = system.equations();
  double power = 0;
  for (int k = 0; k < signal.rows(); ++k) {
    equations[k].observed = 0.3 * signal(k, 0) + 0.1 * gaussian_noise(5, k);
    for (int c = 0; c < 8; ++c) power += square(signal(k, c)) / static_cast<double>(signal.size());
  }
  EXPECT_NEAR(power, 1, 0.35);  // The prior has unit size.
  for (const double start : {0.02, 3.0}) {
    Sizes sizes;
    sizes.values.fill(start);
    sizes = choose_sizes(design, equations, {}, sizes, {}).sizes;
    EXPECT_NEAR(sizes[Size::DopplerNoise], 0.1, 0.005);
    EXPECT_NEAR(sizes[Size::HorizontalFlow], 0.3, 0.05);
  }
}

/// Against the totals of the fields that set_ideal_field() makes of two velocities.
TEST(TotalWeights, AreTheDerivativeOfTheEnergyRate) {
  const Rings r;
  const Snapshot before = pad(r.rings.observe(0), r.padding);
  const Snapshot& after = before;
  const Decomposition decomposition(r.patch);
  const Masks masks = spread_mask(strong_field(*before.b, *after.b, 250), MaskRule::Any);
  const Field<Cell> no_change(r.patch.cells(), 0);
  const Mask<Corner> none;
  const Problem problem{decomposition, {before, after}, 720, none, none, masks, no_change};
  const Scene scene(problem, masks.corner, 3);
  const MagneticField b = stagger(r.patch, *before.b);
  const auto v = make_array<Vec3>(scene.window.shape, [](int j, int i) {
    return Vec3{std::sin(j / 9.0), std::cos(i / 7.0), 0.5 + std::sin((i + j) / 11.0)};
  });
  for (const bool faraday : {true, false}) {
    const InversionOptions options{.faraday = faraday};
    Solution solution;
    solution.masks = masks;
    set_ideal_field(problem, scene, v, options, solution);
    const double rate = total(
        r.patch, surface_fluxes(decomposition, solution.e.h, b, masks.cell, options.pdfi.boundary).energy);
    const auto weights =
        TotalWeights(scene, masks.corner, options)(decomposition, energy_weights(b.h, masks.cell));
    double sum = 0;
    for (std::size_t k = 0; k < v.size(); ++k) sum += dot(weights.velocity.data()[k], v.data()[k]);
    EXPECT_NEAR(sum / rate, 1, 0.02) << faraday;
  }
}

}  // namespace
}  // namespace poynting
