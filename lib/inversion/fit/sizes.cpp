// The evidence is greatest where the fit to the real data is like a fit to data that the model itself would
// give: each field is as rough, and each kind of residual as large (MacKay 1992). So every round simulates
// such data, fits both, and scales each variance by the ratio of the two.
#include "inversion/fit/sizes.hpp"

#include <numeric>

#include "base/angles.hpp"
#include "base/noise.hpp"
#include "base/statistics.hpp"
#include "solve/fixed_point.hpp"

namespace poynting::fit {
namespace {

/// Tiles at even steps through the equations, so that a tile's chance goes with their number in it.
Bitmap sampled_spans(const Splines& splines, const Equations& equations) {
  Bitmap spans(splines.spans(), 0);
  Array<int> counts({divide_up(spans.rows(), kTileSide), divide_up(spans.cols(), kTileSide)}, 0);
  for (const Equation& equation : equations) {
    const Span span = splines.span_at(equation.row, equation.col);
    spans(span.row, span.col) = 1;
    ++counts(span.row / kTileSide, span.col / kTileSide);
  }
  if (std::count(spans.begin(), spans.end(), 1) <= kSampledSpans) return spans;
  const double step = static_cast<double>(equations.size()) * kTileSide * kTileSide / kSampledSpans;
  double passed = step / 2;
  for (int& count : counts) {
    const double before = std::exchange(passed, passed + count);
    count = std::floor(passed / step) > std::floor(before / step) ? 1 : 0;
  }
  spans.assign([&](int j, int i) { return spans(j, i) * counts(j / kTileSide, i / kTileSide); });
  return spans;
}

/// Of unit variance. If it were independent between induction equations, real noise would be taken for a
/// flow.
Image simulated_noise(const Equations& equations, Sampling sampling) {
  // A running sum of white noise with the weights (a, 1, a) has the correlation 2a / (1 + 2a^2).
  const double rho = std::min(sampling.correlation, kMostCorrelation);
  const double a = rho / (1 + std::sqrt(1 - 2 * rho * rho));
  return make_array({static_cast<int>(equations.size()), kColumns}, [&](int k, int c) {
    const Equation& equation = equations[k];
    if (!equation.is_induction()) return gaussian_noise(scramble(c), k);
    double sum = 0;
    for (int near = 0; near < 9; ++near) {
      const std::uint64_t row = equation.row / sampling.stride.rows + near / 3;
      const std::uint64_t col = equation.col / sampling.stride.cols + near % 3;
      sum += (near / 3 == 1 ? 1 : a) * (near % 3 == 1 ? 1 : a) *
             gaussian_noise(scramble(kColumns + c), row << 32U | col);
    }
    return sum / (1 + 2 * a * a);
  });
}

/// For each column, how much each Size has to explain after the fit.
std::vector<Sizes> demands(const System& system, const Image& observed, const Sizes& sizes) {
  const Image fitted = system.factor(sizes).solve(system.project(observed, sizes));
  std::vector<Sizes> sums = system.penalties(fitted, sizes);
  const Image predicted = system.predict(fitted);
  for (int k = 0; k < observed.rows(); ++k) {
    const Equation& equation = system.equations()[k];
    const double weight = 1 / equation.variance(sizes);
    for (int c = 0; c < kColumns; ++c) {
      const double misfit = square(weight * (observed(k, c) - predicted(k, c)));
      for (int n = kFirstNoise; n < kSizes; ++n)
        sums[c].values[n] += misfit * equation.noise[n - kFirstNoise] * square(sizes.values[n]);
    }
  }
  return sums;
}

/// Column 0 holds the real data, and the others are simulated.
Image real_and_simulated(const System& system, const Image& draws, const Image& noise, const Sizes& sizes) {
  Image observed = system.predict(
      make_array(draws.shape(), [&](int k, int c) { return sizes[system.size_of(k)] * draws(k, c); }));
  for (int k = 0; k < observed.rows(); ++k) {
    const double deviation = std::sqrt(system.equations()[k].variance(sizes));
    for (int c = 1; c < kColumns; ++c) observed(k, c) += deviation * noise(k, c);
    observed(k, 0) = system.equations()[k].observed;
  }
  return observed;
}

/// What one round says of one size.
struct Wish {
  double step = 0;  ///< Of its logarithm.
  bool settled = true;
};

Wish wish_for(Size size, const std::vector<Sizes>& demands, double now, double least) {
  if (size == Size::MeanFlow) return {};  // It stays wide.
  std::vector<double> simulated;
  for (int c = 1; c < kColumns; ++c)
    simulated.push_back((size == Size::DopplerZero ? kZeroMargin : 1) * demands[c][size]);
  const double expected =
      std::accumulate(simulated.begin(), simulated.end(), 0.0) / (kColumns - 1) + kInertia;
  const double ratio = std::max((demands[0][size] + kInertia) / expected, square(least / now));
  return {std::log(ratio) / 2,
          std::abs(ratio - 1) * expected <=
              std::max(kSettled * deviation(simulated) + kInertia, kSettledShare * expected)};
}

}  // namespace

ChosenSizes choose_sizes(const Design& design, const Equations& equations, Sampling sampling, Sizes sizes,
                         const Sizes& least) {
  Bitmap spans = sampled_spans(design.splines, equations);
  Equations sample;
  std::copy_if(equations.begin(), equations.end(), std::back_inserter(sample), [&](const Equation& equation) {
    const Span span = design.splines.span_at(equation.row, equation.col);
    return spans(span.row, span.col) != 0;
  });
  const System system(design, std::move(spans), std::move(sample));
  const Image draws = system.draw(kColumns, Hash().add("prior").value());
  const Image noise = simulated_noise(system.equations(), sampling);
  FixedPoint mixing(kMixedRounds);
  const double longest = std::log(kLongestStep);
  for (int round = 1; round <= kMostRounds; ++round) {
    const std::vector<Sizes> found = demands(system, real_and_simulated(system, draws, noise, sizes), sizes);
    FixedPoint::Vector logarithms;
    FixedPoint::Vector steps;
    bool settled = true;
    for (int n = 0; n < kSizes; ++n) {
      const Wish wish = wish_for(Size{n}, found, sizes.values[n], least.values[n]);
      logarithms.push_back(std::log(sizes.values[n]));
      steps.push_back(wish.step);
      settled = settled && wish.settled;
    }
    if (settled) return {sizes, round, true};
    const FixedPoint::Vector mixed = round > kPlainRounds ? mixing.step(logarithms, steps) : steps;
    for (int n = 0; n < kSizes; ++n) {
      // A size that sinks toward 0 has no fixed point to aim at, and the mixing may then send it the wrong
      // way.
      const double step = mixed[n] * steps[n] < 0 ? 2 * steps[n] : mixed[n];
      sizes.values[n] =
          std::max(sizes.values[n] * std::exp(std::clamp(step, -longest, longest)), least.values[n]);
    }
  }
  return {sizes, kMostRounds, false};
}

}  // namespace poynting::fit
