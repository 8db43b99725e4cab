#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace poynting {

/// The 32-bit ones' complement sum of the FITS checksum convention, over pieces that come in any order.
/// CFITSIO sums a file only by reading it again, and more slowly (tests/bench/cfitsio.cpp).
class Checksum {
 public:
  /// The sum of an HDU whose CHECKSUM is right.
  static constexpr std::uint32_t kIntact = 0xffffffff;

  explicit Checksum(std::uint32_t sum) : sum_(sum) {}
  Checksum() = default;

  /// `offset` is the place of the first byte in its file.
  Checksum& add(std::string_view bytes, std::int64_t offset = 0);
  /// Adds numbers of four or eight bytes that are still in the machine's order.
  Checksum& add_native(std::string_view numbers);
  std::uint32_t value() const { return sum_; }
  /// The text that, in place of sixteen zeros in the CHECKSUM card, makes the sum kIntact.
  std::string complement_text() const;

 private:
  std::uint32_t sum_ = 0;
};

}  // namespace poynting
