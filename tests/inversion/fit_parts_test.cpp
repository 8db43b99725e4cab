#include <numeric>

#include "inversion/fit/doppler.hpp"
#include "inversion/fit/posterior.hpp"
#include "inversion/fit/sizes.hpp"
#include "inversion/scenes.hpp"

namespace poynting::fit {
namespace {

using Dense = std::vector<std::vector<double>>;

/// By Gauss's elimination.
std::vector<double> dense_solve(Dense m, std::vector<double> x) {
  for (std::size_t pivot = 0; pivot < x.size(); ++pivot) {
    for (std::size_t row = 0; row < x.size(); ++row) {
      const double factor = row == pivot ? 0 : m[row][pivot] / m[pivot][pivot];
      for (std::size_t col = pivot; col < x.size(); ++col) m[row][col] -= factor * m[pivot][col];
      x[row] -= factor * x[pivot];
    }
  }
  for (std::size_t k = 0; k < x.size(); ++k) x[k] /= m[k][k];
  return x;
}

/// The mean of c' M c over all places of a span in a wave, for the cosine and the sine together.
template <class Matrix, class Amplitude>
double response_to_wave(const Matrix& matrix, double ky, double kx, Amplitude amplitude) {
  const int parts = static_cast<int>(matrix.size()) / kSpanKnots;
  double sum = 0;
  for (int a = 0; a < std::ssize(matrix); ++a) {
    for (int b = 0; b < std::ssize(matrix); ++b) {
      const int rows = a / parts / 4 - b / parts / 4;
      const int cols = a / parts % 4 - b / parts % 4;
      sum += matrix[a][b] * amplitude(a % parts) * amplitude(b % parts) * std::cos(ky * rows + kx * cols);
    }
  }
  return sum;
}

TEST(FitPrior, HasItsStatedSpectrumAndSparesFlowsWithoutDivergence) {
  const Scales scales{2, 10};
  const double a = 0.01;
  const double b = 0.25;
  const double v = std::log(b / a) / (4 * kPi * (b - a));
  const Prior prior(scales, Array<int>({1, 1}, 100000));
  for (const auto& wave : {std::pair(0.0, 0.1), {0.12, 0.16}, {-0.8, 0.9}}) {
    const double ky = wave.first;
    const double kx = wave.second;
    const double laplacian = 4 * (square(std::sin(kx / 2)) + square(std::sin(ky / 2)));
    EXPECT_NEAR(response_to_wave(prior.of_span({0, 0}), ky, kx, [](int /*part*/) { return 1; }),
                (laplacian + a) * (laplacian + b) * v, 1e-12);
    const double k = std::hypot(kx, ky);
    if (k > 0.5) continue;
    const DivergenceMatrix divergence = divergence_prior(scales);
    const double along =
        response_to_wave(divergence, ky, kx, [&](int part) { return (part == 0 ? kx : ky) / k; });
    const double across =
        response_to_wave(divergence, ky, kx, [&](int part) { return (part == 0 ? -ky : kx) / k; });
    EXPECT_NEAR(along / (k * k * (k * k + b) * v), 1, 0.02);
    EXPECT_LT(across, 1e-4 * along);
  }
}

/// One field all over a small grid, seen from 37 degrees.
struct UniformPair {
  Patch patch = wedge({11, 11}, 0, 0.33, 0.33);
  Snapshot snapshot{share(make_corner_vector(patch.cells(),
                                             [](int /*j*/, int /*i*/) {
                                               return Vec3{800, 0, -600};
                                             })),
                    nullptr, share(Field<Corner>(patch.cells(), -250)),
                    share(make_corner_vector(patch.cells(),
                                             [](int /*j*/, int /*i*/) {
                                               return Vec3{-0.6, 0, 0.8};
                                             })),
                    nullptr};
  Decomposition decomposition{patch};
  Masks masks = spread_mask(Mask<Corner>(patch.cells(), 1), MaskRule::Any);
  Field<Cell> rate{patch.cells(), 0};
  Mask<Corner> none;
  Problem problem{decomposition, {snapshot, snapshot}, 720, none, none, masks, rate};
  Scene scene{problem, masks.corner, 0};
};

TEST(FitDoppler, HasTheFactorsThatAreWorkedOutByHand) {
  const UniformPair pair;
  const DopplerModel model(pair.problem.mean, pair.scene, pair.scene.mask);
  const Equation equation = model.at(3, 4);
  EXPECT_DOUBLE_EQ(equation.observed, 0.25);  // A blueshift is a flow toward the observer.
  // The field points away from the observer and into the Sun, so an outflow comes toward the observer.
  const std::array<double, kFields> expected{-0.6, 0, 0.8, -0.96, 0.96 * 0.64, 1};
  for (int f = 0; f < kFields; ++f) EXPECT_NEAR(equation.fields[f], expected[f], 2e-3) << f;
  EXPECT_DOUBLE_EQ(equation.terms[kZeroTerm], 1);
  EXPECT_NEAR(equation.terms[kOutflowTerms - 1], 1, 1e-12);  // |B| = B*
  EXPECT_NEAR(equation.terms[kTrendTerms - 1], 0.96 * 0.64 * 0.64, 2e-3);
  Equations binned;
  model.add_binned(1100, binned);
  ASSERT_EQ(binned.size(), 16);
  EXPECT_EQ(binned[5].row, 4);
  EXPECT_NEAR(binned[5].observed, 9 * 0.25, 1e-12);
  EXPECT_NEAR(binned[5].noise_of(Size::DopplerNoise), 9, 1e-12);
}

/// Each equation sees one mix of the three components of V, with one of two kinds of noise.
System mixed_system(int pixels) {
  const Scales scales{2, 2};
  const Design design{{{pixels, 4}, {pixels, 4}}, {3, kZeroTerm}, {scales, scales, scales}};
  Equations equations;
  for (int k = 0; k < pixels * pixels; ++k) {
    const Vec3 mix{gaussian_noise(1, k), gaussian_noise(2, k), gaussian_noise(3, k)};
    Equation& equation = equations.emplace_back(
        Equation{k / pixels, k % pixels, 0, {mix.x, mix.y, mix.z}, {}, {}, {mix.x, mix.y, mix.z}});
    equation.noise_of(k % 3 == 0 ? Size::BrNoise : Size::DopplerNoise) = 1;
  }
  return {design, Bitmap(design.splines.spans(), 1), equations};
}

Sizes true_sizes() {
  Sizes sizes;
  sizes.values.fill(0.3);
  sizes[Size::VerticalFlow] = 0.1;
  sizes[Size::BrNoise] = 0.5;
  sizes[Size::DopplerNoise] = 0.2;
  return sizes;
}

/// The unknowns, in column 0, and the system with the data that they give.
std::pair<Image, System> drawn_from(const System& system, int seed) {
  const Sizes sizes = true_sizes();
  Image truth = system.draw(8, scramble(seed));
  truth.assign([&](int k, int c) { return sizes[system.size_of(k)] * truth(k, c); });
  const Image signal = system.predict(truth);
  Equations equations = system.equations();
  for (int k = 0; k < signal.rows(); ++k)
    equations[k].observed =
        signal(k, 0) + std::sqrt(equations[k].variance(sizes)) * gaussian_noise(scramble(5000 + seed), k);
  return {truth, System(system.design(), system.dissection().spans(), equations)};
}

Posterior posterior_of(const System& system) {
  static const UniformPair kPair;
  return {system, true_sizes(), {}, TotalWeights(kPair.scene, kPair.masks.corner, {}), {1, 0}};
}

TEST(FitPosterior, MatchesADenseSolution) {
  const System system = drawn_from(mixed_system(8), 1).second;
  const int count = system.unknown_count();
  const Sizes sizes = true_sizes();
  Dense normal(count, std::vector<double>(count));
  for (int k = 0; k < 4 * 3 * kSpanKnots * kSpanKnots; ++k) {
    const Span span{k % 2, k / 2 % 2};
    const int f = k / 4 % 3;
    const int a = k / 12 % kSpanKnots;
    const int b = k / 12 / kSpanKnots;
    const auto knots = system.dissection().knots_of(span);
    static const Prior kPrior({2, 2}, Array<int>({2, 2}, 4));
    normal[3 * knots[a] + f][3 * knots[b] + f] += kPrior.of_span(span)[a][b] / square(sizes[kFieldSizes[f]]);
  }
  for (int k = system.term(0); k < count; ++k) normal[k][k] = 1 / square(sizes[Size::MeanFlow]);
  const Dense prior = normal;
  const Image design =
      system.predict(make_array({count, round_up(count, 8)}, [](int k, int c) { return k == c ? 1 : 0; }));
  std::vector<double> projected(count);
  for (int k = 0; k < design.rows(); ++k) {
    const Equation& equation = system.equations()[k];
    for (int a = 0; a < count; ++a) {
      projected[a] += design(k, a) * equation.observed / equation.variance(sizes);
      for (int b = 0; b < count; ++b) normal[a][b] += design(k, a) * design(k, b) / equation.variance(sizes);
    }
  }
  const Posterior posterior = posterior_of(system);
  EXPECT_NEAR(posterior.term(1), dense_solve(normal, projected)[system.term(1)], 1e-10);

  std::vector<double> g(count);
  for (int k = 0; k < count; ++k) g[k] = gaussian_noise(9, k);
  const std::vector<double> h = dense_solve(normal, g);
  std::array<double, 3> variances{};
  for (int a = 0; a < count; ++a) {
    variances[0] += g[a] * h[a];
    for (int b = 0; b < count; ++b) variances[1] += h[a] * prior[a][b] * h[b];
  }
  for (int k = 0; k < design.rows(); ++k) {
    if (system.equations()[k].is_induction())
      variances[2] +=
          square(std::inner_product(h.begin(), h.end(), design.row(k), 0.0) / sizes[Size::BrNoise]);
  }
  const Deviation found =
      posterior.deviations_of(make_array({count, 8}, [&](int k, int /*c*/) { return g[k]; }))[0];
  EXPECT_NEAR(found.whole, std::sqrt(variances[0]), 1e-9);
  EXPECT_NEAR(found.lasting, std::sqrt(variances[1]), 1e-9);
  EXPECT_NEAR(found.shared, std::sqrt(variances[2]), 1e-9);
}

TEST(FitPosterior, StatesTheRmsOfItsErrors) {
  const System system = mixed_system(16);
  constexpr int kTrials = 200;
  double sum = 0;
  for (int seed = 0; seed < kTrials; ++seed) {
    const auto [truth, observed] = drawn_from(system, seed);
    const Posterior posterior = posterior_of(observed);
    for (int term = 0; term < 3; ++term)
      sum += square((posterior.term(term) - truth(system.term(term), 0)) / posterior.term_deviation(term));
  }
  EXPECT_NEAR(std::sqrt(sum / (3 * kTrials)), 1, 0.1);
}

TEST(FitSizes, ConvergeToThoseThatTheDataWereDrawnWith) {
  for (const int seed : {1, 2, 3}) {
    const System system = drawn_from(mixed_system(80), seed).second;
    Sizes start;
    start.values.fill(seed == 1 ? 0.02 : 2);
    const ChosenSizes chosen = choose_sizes(system.design(), system.equations(), {}, start, {});
    EXPECT_TRUE(chosen.settled);
    for (const Size size : {Size::HorizontalFlow, Size::VerticalFlow, Size::BrNoise, Size::DopplerNoise})
      EXPECT_NEAR(chosen.sizes[size] / true_sizes()[size], 1, size < Size::BrNoise ? 0.2 : 0.05)
          << static_cast<int>(size);
  }
}

}  // namespace
}  // namespace poynting::fit
