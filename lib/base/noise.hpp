#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

#include "base/hash.hpp"

namespace poynting {

/// Gaussian noise of unit variance as a pure function of a key and an index, so that it does not depend on
/// the order of evaluation, the thread count or the standard library.
inline double gaussian_noise(std::uint64_t key, std::uint64_t index) {
  const std::uint64_t bits = scramble(key + 0x9e3779b97f4a7c15ULL * (index + 1));
  const double radius = (static_cast<double>(bits >> 32U) + 0.5) * 0x1p-32;
  const double turn = static_cast<double>(bits & 0xffffffffULL) * 0x1p-32;
  return std::sqrt(-2 * std::log(radius)) * std::cos(2 * std::numbers::pi * turn);
}

}  // namespace poynting
