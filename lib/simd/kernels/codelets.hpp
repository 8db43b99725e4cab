#pragma once

#include <numbers>
#include <numeric>

#include "simd/fft_plan.hpp"
#include "simd/kernels/lanes.hpp"

/// Forward transforms of small fixed lengths, unrolled at compile time. Each takes its input from load(j) and
/// hands its output to store(k, value), so that callers fuse their own steps with it. All loads come first.
namespace poynting::simd {
inline namespace POYNTING_LEVEL {

/// exp(-2 pi i k / N) for every k, by its Taylor series, since std::cos is not constexpr.
template <int N>
inline constexpr std::array<Root, N> kRoots = [] {
  std::array<Root, N> roots{};
  for (int k = 0; k < N; ++k) {
    const long double angle = -2 * std::numbers::pi_v<long double> * (2 * k > N ? k - N : k) / N;
    std::array<long double, 4> sums{};
    long double term = 1;
    for (int power = 0; power < 40; ++power) {
      sums[power % 4] += term;
      term *= angle / (power + 1);
    }
    roots[k] = {static_cast<double>(sums[0] - sums[2]), static_cast<double>(sums[1] - sums[3])};
  }
  return roots;
}();

template <int N>
using Points = std::array<Complex, N>;

template <int N, class Load, class Store>
POYNTING_INLINE void dft(Load load, Store store);

/// Outputs k and N - k share their sums over the symmetric and the antisymmetric part.
template <int N, class Load, class Store>
POYNTING_INLINE void odd_dft(Load load, Store store) {
  constexpr int kHalf = N / 2;
  Points<kHalf> sums;
  Points<kHalf> differences;
  const Complex first = load(0);
  Complex total = first;
  POYNTING_UNROLL for (int j = 1; j <= kHalf; ++j) {
    const Complex low = load(j);
    const Complex high = load(N - j);
    sums[j - 1] = low + high;
    differences[j - 1] = low - high;
    total = total + sums[j - 1];
  }
  store(0, total);
  POYNTING_UNROLL for (int k = 1; k <= kHalf; ++k) {
    Complex even = first + kRoots<N>[k].re * sums[0];
    Complex odd = kRoots<N>[k].im * differences[0];
    POYNTING_UNROLL for (int j = 2; j <= kHalf; ++j) {
      even = even + kRoots<N>[j * k % N].re * sums[j - 1];
      odd = odd + kRoots<N>[j * k % N].im * differences[j - 1];
    }
    store(k, even + times_i(odd));
    store(N - k, even - times_i(odd));
  }
}

/// Good and Thomas's twiddle-free split where A and B are coprime, else Cooley and Tukey's.
template <int A, int B, class Load, class Store>
POYNTING_INLINE void split_dft(Load load, Store store) {
  constexpr int kLength = A * B;
  constexpr bool kCoprime = std::gcd(A, B) == 1;
  static constexpr auto kFrequency = [] {
    std::array<std::array<int, B>, A> frequency{};
    for (int k = 0; k < kLength; ++k) frequency[k % A][kCoprime ? k % B : k / A] = k;
    return frequency;
  }();
  std::array<Points<B>, A> middle;
  POYNTING_UNROLL for (int b = 0; b < B; ++b) {
    dft<A>([&](int a) { return load((a * B + b * (kCoprime ? A : 1)) % kLength); },
           [&](int a, const Complex& value) {
             middle[a][b] = kCoprime || a * b == 0 ? value : value * kRoots<kLength>[a * b];
           });
  }
  POYNTING_UNROLL for (int a = 0; a < A; ++a) {
    dft<B>([&](int b) { return middle[a][b]; },
           [&](int b, const Complex& value) { store(kFrequency[a][b], value); });
  }
}

template <int N, class Load, class Store>
POYNTING_INLINE void dft(Load load, Store store) {
  if constexpr (N == 2) {
    const Points<2> x{load(0), load(1)};
    store(0, x[0] + x[1]);
    store(1, x[0] - x[1]);
  } else if constexpr (N == 4) {
    const Points<4> x{load(0), load(1), load(2), load(3)};
    const Points<4> y{x[0] + x[2], x[0] - x[2], x[1] + x[3], times_i(x[1] - x[3])};
    store(0, y[0] + y[2]);
    store(1, y[1] - y[3]);
    store(2, y[0] - y[2]);
    store(3, y[1] + y[3]);
  } else if constexpr (N % 4 == 0) {
    split_dft<4, N / 4>(load, store);
  } else if constexpr (N % 2 == 0) {
    split_dft<2, N / 2>(load, store);
  } else if constexpr (N == 9) {
    split_dft<3, 3>(load, store);
  } else {
    odd_dft<N>(load, store);
  }
}

}  // namespace POYNTING_LEVEL
}  // namespace poynting::simd
