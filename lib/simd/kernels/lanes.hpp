#pragma once

#include <array>
#include <cstddef>
#include <cstring>
#include <utility>

#include "simd/fft_plan.hpp"
#include "simd/level.hpp"

#define POYNTING_INLINE [[gnu::always_inline]] inline
#define POYNTING_UNROLL _Pragma("GCC unroll 32")

/// The vector type of the level being compiled. The namespace carries the level's name, so that the linker
/// can never hand one level's code to another.
namespace poynting::simd {
inline namespace POYNTING_LEVEL {

inline constexpr Level kLevel = Level::POYNTING_LEVEL;
inline constexpr int kLanes = kLevel == Level::Avx512 ? 8 : kLevel == Level::Avx2 ? 4 : 2;

using Lanes = double __attribute__((vector_size(kLanes * sizeof(double)), may_alias));
using LaneBits = long __attribute__((vector_size(kLanes * sizeof(double))));
using Index = std::ptrdiff_t;

POYNTING_INLINE Lanes load(const double* from) {
  Lanes value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

POYNTING_INLINE void store(double* to, Lanes value) { std::memcpy(to, &value, sizeof value); }
POYNTING_INLINE Lanes larger(Lanes a, Lanes b) { return a > b ? a : b; }
POYNTING_INLINE Lanes smaller(Lanes a, Lanes b) { return a < b ? a : b; }
POYNTING_INLINE Lanes magnitude(Lanes a) {
  return reinterpret_cast<Lanes>(reinterpret_cast<LaneBits>(a) & 0x7fffffffffffffffL);
}

/// Whether a comparison holds in any lane.
template <class Bits>
POYNTING_INLINE bool any(Bits holds) {
#ifdef __AVX__
  if constexpr (sizeof holds == 32) {
    using Quad = double __attribute__((vector_size(32)));
    return __builtin_ia32_movmskpd256(__builtin_bit_cast(Quad, holds)) != 0;
  }
#endif
  long found = 0;
  for (int lane = 0; lane < kLanes; ++lane) found |= holds[lane];
  return found != 0;
}

/// A few vectors, meant to stay in registers.
template <int Count>
struct Registers {
  Lanes values[Count];  // std::array would drop the attributes of the type.
  POYNTING_INLINE Lanes& operator[](Index k) { return values[k]; }
};

template <int... Picks>
POYNTING_INLINE Lanes shuffle(Lanes a, Lanes b) {
#ifdef __clang__
  return __builtin_shufflevector(a, b, Picks...);
#else
  return __builtin_shuffle(a, b, LaneBits{Picks...});
#endif
}

template <int Step, int... Lane>
POYNTING_INLINE void exchange(Lanes& a, Lanes& b, std::integer_sequence<int, Lane...> /*lanes*/) {
  const Lanes low = shuffle<((Lane & Step) != 0 ? kLanes + Lane - Step : Lane)...>(a, b);
  b = shuffle<((Lane & Step) != 0 ? kLanes + Lane : Lane + Step)...>(a, b);
  a = low;
}

template <int Step = 1>
POYNTING_INLINE void transpose(Registers<kLanes>& tile) {
  POYNTING_UNROLL
  for (int k = 0; k < kLanes; ++k) {
    if ((k & Step) == 0) exchange<Step>(tile[k], tile[k + Step], std::make_integer_sequence<int, kLanes>());
  }
  if constexpr (2 * Step < kLanes) transpose<2 * Step>(tile);
}

/// One complex number in each lane.
struct Complex {
  Complex() = default;
  POYNTING_INLINE Complex(Lanes real, Lanes imaginary) : re(real), im(imaginary) {}
  // GCC would copy the whole in 16-byte pieces, after which reading a vector stalls.
  POYNTING_INLINE Complex(const Complex& other) : re(other.re), im(other.im) {}
  POYNTING_INLINE Complex& operator=(const Complex& other) {
    re = other.re;
    im = other.im;
    return *this;
  }

  Lanes re;
  Lanes im;
};

POYNTING_INLINE Complex operator+(const Complex& a, const Complex& b) { return {a.re + b.re, a.im + b.im}; }
POYNTING_INLINE Complex operator-(const Complex& a, const Complex& b) { return {a.re - b.re, a.im - b.im}; }
POYNTING_INLINE Complex operator*(double factor, const Complex& a) { return {factor * a.re, factor * a.im}; }
POYNTING_INLINE Complex operator*(const Complex& a, Root w) {
  return {a.re * w.re - a.im * w.im, a.re * w.im + a.im * w.re};
}
POYNTING_INLINE Complex times_i(const Complex& a) { return {-a.im, a.re}; }

}  // namespace POYNTING_LEVEL
}  // namespace poynting::simd
