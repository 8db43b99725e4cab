#include "simd/fft_plan.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <functional>
#include <numbers>

#include "base/buffer.hpp"

namespace poynting::simd {
namespace {

constexpr int kLargestCodeletPrime = 19;
constexpr int kLargestDirectPrime = 71;

int smallest_factor(int n) {
  for (int factor = 2; factor * factor <= n; ++factor) {
    if (n % factor == 0) return factor;
  }
  return n;
}

/// Rough vector operations for each element in one pass, memory traffic included.
double pass_cost(int radix) {
  const bool odd_prime = radix > 2 && smallest_factor(radix) == radix;
  return 10 + (odd_prime ? radix + 2 : 2.5 * std::log2(radix));
}

struct Factoring {
  std::vector<int> radices;
  double cost = 0;
};

/// The cheapest way to split a length into the composite codelets of kernels/codelets.hpp and primes.
Factoring cheapest_factoring(int n, int largest = 20) {
  Factoring best;
  for (int rest = n; rest > 1; rest /= best.radices.back()) {
    best.radices.push_back(smallest_factor(rest));
    best.cost += pass_cost(best.radices.back());
  }
  for (const int radix : std::array{20, 16, 12, 10, 9, 8, 6, 4}) {
    if (radix > largest || n % radix != 0) continue;
    Factoring other = cheapest_factoring(n / radix, radix);
    other.radices.push_back(radix);
    other.cost += pass_cost(radix);
    if (other.cost < best.cost) best = other;
  }
  // The last pass has no twiddles, so it takes the largest radix.
  std::sort(best.radices.begin(), best.radices.end());
  return best;
}

int convolution_length(int prime) {
  int best = 0;
  double least = 0;
  const auto consider = [&](int length) {
    const Factoring factoring = cheapest_factoring(length);
    const double cost = length * (factoring.cost + 10);
    if (factoring.radices.back() > kLargestDirectPrime || (best != 0 && cost >= least)) return;
    best = length;
    least = cost;
  };
  consider(prime - 1);
  for (int length = 2 * prime - 2; length < 2 * prime + 200; length += 2) consider(length);
  return best;
}

std::vector<int> generator_powers(int prime) {
  for (long generator = 2;; ++generator) {
    std::vector<int> powers{1};
    for (long next = generator; next != 1; next = next * generator % prime)
      powers.push_back(static_cast<int>(next));
    if (static_cast<int>(powers.size()) == prime - 1) return powers;
  }
}

/// A plain recursive transform, used once for each Rader plan.
std::vector<std::complex<double>> transform(const std::vector<std::complex<double>>& values) {
  const int n = static_cast<int>(values.size());
  if (n == 1) return values;
  const int radix = smallest_factor(n);
  std::vector<std::complex<double>> result(n);
  std::vector<std::complex<double>> part(n / radix);
  for (long t = 0; t < radix; ++t) {
    for (int j = 0; j < n / radix; ++j) part[j] = values[t + static_cast<long>(j) * radix];
    const auto spectrum = transform(part);
    for (int k = 0; k < n; ++k) {
      const Root root = unit_root(t * k, n);
      result[k] += spectrum[k % (n / radix)] * std::complex<double>(root.re, root.im);
    }
  }
  return result;
}

FftPass make_pass(int radix, int span) {
  FftPass pass{radix, span, {}, {}, nullptr};
  for (long j = 0; j < span; ++j) {
    for (int t = 0; t < radix; ++t)
      pass.twiddles.push_back(unit_root(j * t, static_cast<long>(radix) * span));
  }
  if (radix > kLargestDirectPrime) {
    pass.rader = std::make_shared<const RaderPlan>(radix);
  } else if (radix > kLargestCodeletPrime && radix % 2 == 1) {
    for (long first = 1; first <= radix / 2; first += kDirectBlock) {
      for (int j = 1; j <= radix / 2; ++j) {
        for (int k = 0; k < kDirectBlock; ++k) pass.matrix.push_back(unit_root((first + k) * j, radix));
      }
    }
  }
  return pass;
}

}  // namespace

Root unit_root(long k, long n) {
  k %= n;
  const double angle =
      2 * std::numbers::pi * static_cast<double>(2 * k > n ? k - n : k) / static_cast<double>(n);
  return {std::cos(angle), -std::sin(angle)};
}

FftPlan::FftPlan(int length) : length(length), position(length, 0) {
  int span = length;
  for (const int radix : cheapest_factoring(length).radices) {
    span /= radix;
    const FftPass& pass = passes.emplace_back(make_pass(radix, span));
    const int needed = pass.rader ? 2 * pass.rader->convolution.length + pass.rader->convolution.work : radix;
    work = std::max(work, needed);
  }
  for (int k = 0; k < length; ++k) {
    int rest = k;
    for (const FftPass& pass : passes) {
      position[k] += rest % pass.radix * pass.span;
      rest /= pass.radix;
    }
  }
}

RaderPlan::RaderPlan(int prime) : convolution(convolution_length(prime)), gather(generator_powers(prime)) {
  const int cycle = prime - 1;
  const int length = convolution.length;
  std::vector<std::complex<double>> roots(length);
  for (int q = 0; q < cycle; ++q) {
    scatter.push_back(gather[(cycle - q) % cycle]);
    const Root root = unit_root(scatter.back(), prime);
    roots[q] = {root.re / length, root.im / length};
    if (q > 0) roots[length - cycle + q] = roots[q];
  }
  for (const auto& value : transform(roots)) kernel.push_back({value.real(), value.imag()});
}

}  // namespace poynting::simd
