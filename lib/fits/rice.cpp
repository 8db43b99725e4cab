#include "fits/rice.hpp"

#include <atomic>
#include <cstring>

#include "simd/rice_job.hpp"

namespace poynting {
namespace {

std::size_t big_endian_word(const char* bytes) {
  std::uint32_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return __builtin_bswap32(word);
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
    const char* entry = data.data() + std::size_t{8} * (first_tile + index);
    const std::size_t length = big_endian_word(entry);
    const std::size_t start = heap + big_endian_word(entry + 4);
    Buffer<std::uint32_t> pixels(Shape{rows, cols}.size());
    bool decoded = false;
    if (start + length <= data.size())
      simd::execute(simd::RiceJob{data.substr(start, length), pixel_bits, block, pixels, &decoded});
    if (!decoded) {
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
