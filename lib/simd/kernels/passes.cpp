// Single passes over whole maps. Every level gives the same bits for these.
#include <cstdint>

#include "simd/jobs.hpp"
#include "simd/kernels/lanes.hpp"

namespace poynting::simd {
namespace {

POYNTING_INLINE std::uint32_t swapped(std::uint32_t bits) { return __builtin_bswap32(bits); }
POYNTING_INLINE std::uint64_t swapped(std::uint64_t bits) { return __builtin_bswap64(bits); }

/// Number k, with its bytes reversed.
template <class Bits>
POYNTING_INLINE Bits load_swapped(const char* bytes, std::size_t k) {
  Bits bits = 0;
  std::memcpy(&bits, bytes + k * sizeof bits, sizeof bits);
  return swapped(bits);
}

template <class Real, class Bits>
POYNTING_INLINE void unpack_reals(const char* __restrict bytes, std::size_t count,
                                  double* __restrict values) {
  for (std::size_t k = 0; k < count; ++k) {
    const double value = __builtin_bit_cast(Real, load_swapped<Bits>(bytes, k));
    values[k] = __builtin_fabs(value) < __builtin_huge_val() ? value : __builtin_nan("");
  }
}

template <class Bits>
POYNTING_INLINE void swap_all(char* bytes, std::size_t count) {
  for (std::size_t k = 0; k < count; ++k) {
    const Bits bits = load_swapped<Bits>(bytes, k);
    std::memcpy(bytes + k * sizeof bits, &bits, sizeof bits);
  }
}

}  // namespace

template <Level>
void SwapJob::run() const {
  if (width == 4) return swap_all<std::uint32_t>(bytes, count);
  swap_all<std::uint64_t>(bytes, count);
}

template <Level>
void PeakJob::run() const {
  // Without their signs, doubles sort like their bits, with NaN last.
  constexpr long kNoSign = 0x7fffffffffffffffL;
  constexpr std::size_t kStep = std::size_t{4} * kLanes;
  LaneBits lanes[4]{};
  std::size_t k = 0;
  for (; k + kStep <= count; k += kStep) {
    POYNTING_UNROLL
    for (Index v = 0; v < 4; ++v) {
      const LaneBits bits = reinterpret_cast<LaneBits>(load(values + k + v * kLanes)) & kNoSign;
      lanes[v] = bits > lanes[v] ? bits : lanes[v];
    }
  }
  long largest = 0;
  const auto take = [&largest](long bits) { largest = bits > largest ? bits : largest; };
  for (std::size_t n = 0; n < kStep; ++n) take(lanes[n / kLanes][n % kLanes]);
  for (; k < count; ++k) take(__builtin_bit_cast(long, values[k]) & kNoSign);
  *peak = __builtin_bit_cast(double, largest);
}

template <Level>
void UnpackJob::run() const {
  const UnpackJob job = *this;  // A copy, which the stores below cannot alias.
  if (job.kind == Kind::Float) unpack_reals<float, std::uint32_t>(job.bytes, job.count, job.values);
  if (job.kind == Kind::Double) unpack_reals<double, std::uint64_t>(job.bytes, job.count, job.values);
  if (job.kind != Kind::Byte) return;
  for (std::size_t k = 0; k < job.count; ++k) job.values[k] = static_cast<unsigned char>(job.bytes[k]);
}

template <Level>
void MaskedSumJob::run() const {
  constexpr int kVectors = kMostLanes / kLanes;
  Registers<kVectors> plain{};
  Registers<kVectors> absolute{};
  LaneBits places[kVectors]{};
  for (int n = 0; n < kMostLanes; ++n) places[n / kLanes][n % kLanes] = 1L << (8 * n);
  int k = 0;
  for (; k + kMostLanes <= count; k += kMostLanes) {
    long bytes = 0;
    std::memcpy(&bytes, inside + k, sizeof bytes);
    POYNTING_UNROLL
    for (Index v = 0; v < kVectors; ++v) {
      const Lanes value = (places[v] & bytes) == places[v] ? load(values + k + v * kLanes) : Lanes{};
      plain[v] += value;
      absolute[v] += magnitude(value);
    }
  }
  double sum = 0;
  double size = 0;
  for (int n = 0; n < kMostLanes; ++n) {
    sum += plain[n / kLanes][n % kLanes];
    size += absolute[n / kLanes][n % kLanes];
  }
  for (; k < count; ++k) {
    sum += inside[k] != 0 ? values[k] : 0.0;
    size += inside[k] != 0 ? __builtin_fabs(values[k]) : 0.0;
  }
  *sums = {sum, size};
}

template void SwapJob::run<kLevel>() const;
template void PeakJob::run<kLevel>() const;
template void UnpackJob::run<kLevel>() const;
template void MaskedSumJob::run<kLevel>() const;

}  // namespace poynting::simd
