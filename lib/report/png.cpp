#include "report/png.hpp"

#include <png.h>
#include <zlib.h>

#include <algorithm>
#include <new>

namespace poynting {
namespace {

void append_bytes(png_structp png, png_bytep data, std::size_t length) {
  static_cast<std::string*>(png_get_io_ptr(png))->append(reinterpret_cast<const char*>(data), length);
}

/// Writing to memory can fail in one way alone.
[[noreturn]] void fail_png(png_structp /*png*/, png_const_charp /*message*/) { throw std::bad_alloc(); }

struct PngWriter {
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, fail_png, nullptr);
  png_infop info = png_create_info_struct(png);

  std::string bytes;

  PngWriter(Shape shape, int colour_type) {
    if (info == nullptr) {
      png_destroy_write_struct(&png, nullptr);
      throw std::bad_alloc();
    }
    png_set_write_fn(png, &bytes, append_bytes, [](png_structp /*png*/) {});
    png_set_IHDR(png, info, shape.cols, shape.rows, 8, colour_type, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  }
  PngWriter(const PngWriter&) = delete;
  PngWriter& operator=(const PngWriter&) = delete;
  ~PngWriter() { png_destroy_write_struct(&png, &info); }
};

}  // namespace

std::string indexed_png(const Bitmap& pixels, const std::vector<Colour>& colours) {
  std::vector<png_color> table;
  table.reserve(colours.size());
  for (const Colour colour : colours)
    table.push_back({byte_of(colour.red), byte_of(colour.green), byte_of(colour.blue)});
  PngWriter writer(pixels.shape(), PNG_COLOR_TYPE_PALETTE);
  png_structp png = writer.png;
  png_set_PLTE(png, writer.info, table.data(), static_cast<int>(table.size()));
  png_set_check_for_invalid_index(png, 0);
  // Maps are smooth or noisy, so a search for repeats would cost much and find little.
  png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
  png_set_compression_strategy(png, Z_RLE);
  png_write_info(png, writer.info);
  for (int j = 0; j < pixels.rows(); ++j) png_write_row(png, pixels.row(j));
  png_write_end(png, nullptr);
  return std::move(writer.bytes);
}

std::string printed_png(const Array<std::uint32_t>& pixels, double dots_per_inch) {
  PngWriter writer(pixels.shape(), PNG_COLOR_TYPE_RGB);
  const auto per_metre = static_cast<png_uint_32>(std::lround(dots_per_inch / 0.0254));
  png_set_pHYs(writer.png, writer.info, per_metre, per_metre, PNG_RESOLUTION_METER);
  png_write_info(writer.png, writer.info);
  std::vector<png_byte> row(std::size_t{3} * pixels.cols());
  for (int j = 0; j < pixels.rows(); ++j) {
    for (std::size_t k = 0; k < row.size(); ++k)
      row[k] = static_cast<png_byte>(pixels.row(j)[k / 3] >> (16 - 8 * (k % 3)));
    png_write_row(writer.png, row.data());
  }
  png_write_end(writer.png, nullptr);
  return std::move(writer.bytes);
}

std::vector<Colour> shades_of(Palette palette, int count) {
  std::vector<Colour> colours;
  colours.reserve(count + 1);
  for (int k = 0; k < count; ++k) colours.push_back(colour_at(palette, 2.0 * k / (count - 1) - 1));
  colours.push_back(kMissingColour);
  return colours;
}

}  // namespace poynting
