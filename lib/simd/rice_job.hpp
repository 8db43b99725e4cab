#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "simd/level.hpp"

namespace poynting::simd {

/// Decodes one Rice-compressed tile of a FITS image. The levels above the portable one count zeros and shift
/// in one step each.
struct RiceJob {
  std::string_view bytes;
  unsigned pixel_bits;
  std::size_t block;  ///< The pixels that share a number of plain bits.
  std::span<std::uint32_t> pixels;
  bool* sound;  ///< Becomes false for a stream that is damaged, and else true.
  template <Level>
  void run() const;
};

}  // namespace poynting::simd
