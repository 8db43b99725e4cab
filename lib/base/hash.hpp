#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

namespace poynting {

/// The SplitMix64 finaliser: a bijection in which every input bit affects every output bit.
constexpr std::uint64_t scramble(std::uint64_t x) {
  x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9ULL;
  x = (x ^ (x >> 27U)) * 0x94d049bb133111ebULL;
  return x ^ (x >> 31U);
}

/// A running 64-bit fingerprint. Receipts store its values, so it must never change. Not cryptographic.
class Hash {
 public:
  Hash& add(std::uint64_t word) {
    state_ = scramble(state_ + 0x9e3779b97f4a7c15ULL + word);
    return *this;
  }
  Hash& add(std::string_view bytes) {
    add(bytes.size());
    for (; bytes.size() >= 8; bytes.remove_prefix(8)) {
      std::uint64_t word = 0;
      std::memcpy(&word, bytes.data(), 8);
      add(word);
    }
    for (const char byte : bytes) add(static_cast<unsigned char>(byte));
    return *this;
  }
  std::uint64_t value() const { return state_; }

 private:
  std::uint64_t state_ = 0;
};

}  // namespace poynting
