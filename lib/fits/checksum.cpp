#include "fits/checksum.hpp"

#include <fitsio.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

namespace poynting {
namespace {

static_assert(std::endian::native == std::endian::little);

std::uint32_t fold(std::uint64_t sum) {
  while (sum >> 32U != 0) sum = (sum & 0xffffffffU) + (sum >> 32U);
  return static_cast<std::uint32_t>(sum);
}

/// Adds up the bytes at each of the four places in a word apart, which vectorises without any byte swap.
std::uint32_t aligned_sum(std::string_view bytes) {
  constexpr std::size_t kLanes = 64;
  constexpr std::size_t kRun = 256 * kLanes;  // 256 bytes cannot overflow 16 bits.
  std::uint64_t sum = 0;
  const auto at_place = [](std::uint64_t value, std::size_t place) {
    return value << (24 - 8 * (place % 4));
  };
  for (std::size_t run = 0; (run = std::min(kRun, bytes.size() / kLanes * kLanes)) > 0;
       bytes.remove_prefix(run)) {
    std::array<std::uint16_t, kLanes> lanes{};
    for (std::size_t at = 0; at < run; at += kLanes) {
      for (std::size_t k = 0; k < kLanes; ++k) lanes[k] += static_cast<unsigned char>(bytes[at + k]);
    }
    for (std::size_t k = 0; k < kLanes; ++k) sum += at_place(lanes[k], k);
    sum = fold(sum);
  }
  for (std::size_t k = 0; k < bytes.size(); ++k) sum += at_place(static_cast<unsigned char>(bytes[k]), k);
  return fold(sum);
}

}  // namespace

Checksum& Checksum::add(std::string_view bytes, std::int64_t offset) {
  sum_ = fold(std::uint64_t{sum_} + std::rotr(aligned_sum(bytes), static_cast<int>(8 * (offset % 4))));
  return *this;
}

Checksum& Checksum::add_native(std::string_view numbers) {
  std::uint64_t sum = sum_;
  for (std::size_t at = 0; at < numbers.size(); at += 4) {
    std::uint32_t word = 0;
    std::memcpy(&word, numbers.data() + at, 4);
    sum += word;
  }
  sum_ = fold(sum);
  return *this;
}

std::string Checksum::complement_text() const {
  std::array<char, 17> text{};
  fits_encode_chksum(sum_, 1, text.data());
  return text.data();
}

}  // namespace poynting
