#include "fits/rice.hpp"

#include <atomic>
#include <cstring>
#include <span>

namespace poynting {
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

bool is_plain_rice(const ImageHdu& hdu) {
  const Header& header = hdu.header;
  return hdu.tiled && hdu.planes == 1 && hdu.bitpix > 0 && hdu.bitpix <= 32 &&
         header.text("ZCMPTYPE") == "RICE_1" && header.integer("TFIELDS") == 1 &&
         header.integer("NAXIS1") == 8 && header.text("TFORM1").value_or("").starts_with("1PB") &&
         header.integer("ZTILE1").value_or(hdu.shape.cols) == hdu.shape.cols &&
         header.text("ZNAME1").value_or("BLOCKSIZE") == "BLOCKSIZE" &&
         8 * header.integer("ZVAL2").value_or(4) >= hdu.bitpix &&
         std::has_single_bit<unsigned>(header.integer("ZVAL2").value_or(4)) &&
         header.integer("ZVAL2").value_or(4) <= 4 && !header.has("ZSCALE") && !header.has("ZZERO");
}

}  // namespace

std::optional<Image> unpack_rice(const ImageHdu& hdu, std::string_view data, Window window) {
  if (!is_plain_rice(hdu)) return {};
  const Header& header = hdu.header;
  const int cols = hdu.shape.cols;
  const int tile_rows = static_cast<int>(header.integer("ZTILE2").value_or(1));
  const std::size_t table = std::size_t{8} * divide_up(hdu.shape.rows, tile_rows);
  const auto heap = static_cast<std::size_t>(header.integer("THEAP").value_or(table));
  if (std::max(table, heap) > data.size()) return {};
  const auto pixel_bits = static_cast<unsigned>(8 * header.integer("ZVAL2").value_or(4));
  const auto block = static_cast<std::size_t>(header.integer("ZVAL1").value_or(32));
  const double scale = header.number("BSCALE").value_or(1);
  const double zero = header.number("BZERO").value_or(0);
  const double blank = header.number("ZBLANK").value_or(header.number("BLANK").value_or(NAN));

  Image image(window.shape);
  std::atomic<bool> sound{true};
  const int first_tile = window.row / tile_rows;
  for_each_row(divide_up(window.row + window.shape.rows, tile_rows) - first_tile, [&](int index) {
    const int first_row = (first_tile + index) * tile_rows;
    const int rows = std::min(tile_rows, hdu.shape.rows - first_row);
    Bits entry(data.substr(std::size_t{8} * (first_tile + index), 8));
    const std::size_t length = entry.take(32);
    const std::size_t start = heap + entry.take(32);
    Buffer<std::uint32_t> pixels(Shape{rows, cols}.size());
    if (start + length > data.size() || !decode(data.substr(start, length), pixel_bits, block, pixels)) {
      sound = false;
      return;
    }
    for (int j = std::max(first_row, window.row);
         j < std::min(first_row + rows, window.row + window.shape.rows); ++j) {
      const std::uint32_t* from = pixels.data() + Shape{j - first_row, cols}.size() + window.col;
      // Bytes have no sign, and the wider kinds have one.
      const unsigned spare = pixel_bits == 16 ? 16 : 0;
      const std::uint32_t kept = pixel_bits == 8 ? 0xff : 0xffffffff;
      std::transform(from, from + window.shape.cols, image.row(j - window.row), [=](std::uint32_t bits) {
        const double value = static_cast<std::int32_t>((bits & kept) << spare) >> spare;
        return value == blank ? NAN : value * scale + zero;
      });
    }
  });
  return sound ? std::optional(std::move(image)) : std::nullopt;
}

}  // namespace poynting
