#pragma once

#include <numbers>
#include <numeric>

#include "simd/kernels/lanes.hpp"

/// Forward transforms of small fixed lengths, unrolled at compile time.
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

template <int N>
POYNTING_INLINE void dft(Points<N>& x);

/// Outputs k and N - k share their sums over the symmetric and the antisymmetric part.
template <int N>
POYNTING_INLINE void odd_dft(Points<N>& x) {
  Points<N / 2> sums;
  Points<N / 2> differences;
  const Complex first = x[0];
  POYNTING_UNROLL
  for (int j = 1; j <= N / 2; ++j) {
    sums[j - 1] = x[j] + x[N - j];
    differences[j - 1] = x[j] - x[N - j];
    x[0] = x[0] + sums[j - 1];
  }
  POYNTING_UNROLL
  for (int k = 1; k <= N / 2; ++k) {
    Complex even = first + kRoots<N>[k].re * sums[0];
    Complex odd = kRoots<N>[k].im * differences[0];
    POYNTING_UNROLL
    for (int j = 2; j <= N / 2; ++j) {
      even = even + kRoots<N>[j * k % N].re * sums[j - 1];
      odd = odd + kRoots<N>[j * k % N].im * differences[j - 1];
    }
    x[k] = even + times_i(odd);
    x[N - k] = even - times_i(odd);
  }
}

/// Good and Thomas's twiddle-free split where A and B are coprime, else Cooley and Tukey's.
template <int A, int B>
POYNTING_INLINE void split_dft(Points<A * B>& x) {
  constexpr int kLength = A * B;
  constexpr bool kCoprime = std::gcd(A, B) == 1;
  std::array<Points<B>, A> middle;
  POYNTING_UNROLL
  for (int b = 0; b < B; ++b) {
    Points<A> part;
    POYNTING_UNROLL
    for (int a = 0; a < A; ++a) part[a] = x[(a * B + b * (kCoprime ? A : 1)) % kLength];
    dft<A>(part);
    POYNTING_UNROLL
    for (int a = 0; a < A; ++a)
      middle[a][b] = kCoprime || a * b == 0 ? part[a] : part[a] * kRoots<kLength>[a * b];
  }
  POYNTING_UNROLL
  for (int a = 0; a < A; ++a) dft<B>(middle[a]);
  POYNTING_UNROLL
  for (int k = 0; k < kLength; ++k) x[k] = middle[k % A][kCoprime ? k % B : k / A];
}

template <int N>
POYNTING_INLINE void dft(Points<N>& x) {
  if constexpr (N == 2) {
    x = {x[0] + x[1], x[0] - x[1]};
  } else if constexpr (N == 4) {
    const Points<4> y{x[0] + x[2], x[0] - x[2], x[1] + x[3], times_i(x[1] - x[3])};
    x = {y[0] + y[2], y[1] - y[3], y[0] - y[2], y[1] + y[3]};
  } else if constexpr (N % 4 == 0) {
    split_dft<4, N / 4>(x);
  } else if constexpr (N % 2 == 0) {
    split_dft<2, N / 2>(x);
  } else if constexpr (N == 9) {
    split_dft<3, 3>(x);
  } else {
    odd_dft<N>(x);
  }
}

}  // namespace POYNTING_LEVEL
}  // namespace poynting::simd
