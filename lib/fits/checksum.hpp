#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace poynting {

/// The 32-bit ones' complement sum of the FITS checksum convention, over pieces that come in any order.
class Checksum {
 public:
  /// The sum of an HDU whose CHECKSUM is right.
  static constexpr std::uint32_t kIntact = 0xffffffff;

  /// `offset` is the place of the first byte in its file.
  Checksum& add(std::string_view bytes, std::int64_t offset = 0);
  std::uint32_t value() const { return sum_; }
  /// The text that, in place of sixteen zeros in the CHECKSUM card, makes the sum kIntact.
  std::string complement_text() const;

 private:
  std::uint32_t sum_ = 0;
};

}  // namespace poynting
