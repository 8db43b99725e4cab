#include <algorithm>
#include <bit>

#include "simd/kernels/lanes.hpp"
#include "simd/rice_job.hpp"

namespace poynting::simd {
namespace {

/// Reads a stream from the most significant bit of each byte. Past its end it gives zeros.
class Bits {
 public:
  explicit Bits(std::string_view bytes) : bytes_(bytes) {}

  bool overran() const { return 8 * next_ - held_ > 8 * bytes_.size(); }

  /// From 1 to 32 bits.
  std::uint32_t take(unsigned count) {
    refill();
    const auto value = static_cast<std::uint32_t>(window_ >> (64 - count));
    drop(count);
    return value;
  }

  /// A count of zeros that a one ends, as the high part, and then `low` plain bits. It is fastest a few codes
  /// after a refill.
  std::uint32_t take_code(unsigned low) {
    std::uint32_t high = 0;
    auto zeros = static_cast<unsigned>(std::countl_zero(window_ | 1U));
    if (zeros + 1 + low > held_) [[unlikely]] {
      for (refill(); window_ >> 40U == 0; refill()) {
        if (overran()) return 0;
        high += 24;
        drop(24);
      }
      zeros = static_cast<unsigned>(std::countl_zero(window_));
    }
    const unsigned length = zeros + 1 + low;
    const auto code = static_cast<std::uint32_t>(window_ >> (64 - length));  // With the ending one above it.
    drop(length);
    return ((high + zeros - 1) << low) + code;
  }

  /// Leaves at least 56 bits in the window.
  void refill() {
    std::uint64_t word = 0;
    if (next_ + 8 <= bytes_.size()) [[likely]] {
      std::memcpy(&word, bytes_.data() + next_, 8);
      word = __builtin_bswap64(word);
    } else {
      for (std::size_t k = next_; k < bytes_.size(); ++k)
        word |= std::uint64_t{static_cast<unsigned char>(bytes_[k])} << (56 - 8 * (k - next_));
    }
    window_ |= word >> held_;
    next_ += (63 - held_) / 8;
    held_ |= 56U;
  }

 private:
  void drop(unsigned count) {
    window_ <<= count;
    held_ -= count;
  }

  std::string_view bytes_;
  std::size_t next_ = 0;
  std::uint64_t window_ = 0;
  unsigned held_ = 0;
};

/// The differences of neighbouring pixels come in blocks, each with the number of plain bits in its codes.
/// Returns false for a stream that is damaged.
bool decode(std::string_view bytes, unsigned pixel_bits, std::size_t block, std::span<std::uint32_t> pixels) {
  const unsigned header_bits = pixel_bits == 32 ? 5 : pixel_bits == 16 ? 4 : 3;
  const unsigned uncoded = pixel_bits == 32 ? 26 : pixel_bits == 16 ? 15 : 7;
  Bits bits(bytes);
  std::uint32_t value = bits.take(pixel_bits);
  const auto next = [&value](std::uint32_t code) { return value += (code >> 1U) ^ (0 - (code & 1U)); };
  for (std::size_t first = 0; first < pixels.size(); first += block) {
    const auto run = pixels.subspan(first, std::min(block, pixels.size() - first));
    const unsigned kind = bits.take(header_bits);
    if (kind > uncoded) return false;
    if (kind == 0) {
      std::fill(run.begin(), run.end(), value);
    } else if (kind == uncoded) {
      for (std::uint32_t& pixel : run) pixel = next(bits.take(pixel_bits));
    } else {
      for (std::size_t k = 0; k < run.size();) {
        bits.refill();
        for (int code = 0; code < 3 && k < run.size(); ++code) run[k++] = next(bits.take_code(kind - 1));
      }
    }
  }
  return !bits.overran();
}

}  // namespace

template <Level>
[[gnu::flatten]] void RiceJob::run() const {
  *sound = decode(bytes, pixel_bits, block, pixels);
}

template void RiceJob::run<kLevel>() const;

}  // namespace poynting::simd
