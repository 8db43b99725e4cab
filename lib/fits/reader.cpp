#include "fits/reader.hpp"

#include <array>
#include <cstring>
#include <limits>
#include <memory>

#include "base/error.hpp"

#include "base/limits.hpp"
#include "fits/checksum.hpp"
#include "fits/tiles.hpp"

namespace poynting {
namespace {

constexpr double kNotANumber = std::numeric_limits<double>::quiet_NaN();

template <class Stored>
Stored load(const char* place) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, place, sizeof(Stored));
  bits = __builtin_bswap64(bits) >> (64 - 8 * sizeof(Stored));
  Stored value{};
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

template <class Stored>
Image decode(const ImageHdu& hdu, const char* data, Window window, int plane) {
  const double scale = hdu.header.number("BSCALE").value_or(1);
  const double zero = hdu.header.number("BZERO").value_or(0);
  const double blank =
      std::is_integral_v<Stored> ? hdu.header.number("BLANK").value_or(kNotANumber) : kNotANumber;
  const char* start = data + plane * hdu.shape.size() * sizeof(Stored);
  return make_array(window.shape, [=, cols = static_cast<std::size_t>(hdu.shape.cols)](int j, int i) {
    const auto value = static_cast<double>(
        load<Stored>(start + ((window.row + j) * cols + window.col + i) * sizeof(Stored)));
    return value == blank || std::isinf(value) ? kNotANumber : value * scale + zero;
  });
}

}  // namespace

FitsImage::FitsImage(const std::string& path, std::string_view extension) : path_(path) {
  InputStream stream(path);
  hdu_ = find_image(stream, extension);
  if (hdu_.data_bytes > 16 * limits::kPixels)
    throw FileError(path, "its data are past the limit of 2 GB for one input; crop or bin them");
  const std::string headers = hdu_.tiled ? tile_headers(path, hdu_) : "";
  const std::int64_t padded = whole_blocks(hdu_.data_bytes);
  data_offset_ = headers.size();
  bytes_.resize(data_offset_ + padded);
  char* data = std::copy(headers.begin(), headers.end(), bytes_.data());
  const std::int64_t count = stream.read(data, padded);
  if (count < hdu_.data_bytes) fail_truncated(path);
  std::fill(data + count, data + padded, 0);
  char beyond = 0;
  stream.read(&beyond, 1);  // Makes zlib check a gzipped file's own checksum.
  integrity_ = judge_checksums(path, hdu_, Checksum().add(this->data()));
}

Image FitsImage::read(Window window, int plane) const {
  if (window.row < 0 || window.col < 0 || window.row + window.shape.rows > shape().rows ||
      window.col + window.shape.cols > shape().cols || plane < 0 || plane >= planes()) {
    throw std::invalid_argument("a window lies outside its image");
  }
  if (hdu_.tiled) return unpack_tiles(path_, {bytes_.data(), bytes_.size()}, window, plane);
  switch (hdu_.bitpix) {
    case 8:
      return decode<std::uint8_t>(hdu_, data().data(), window, plane);
    case 16:
      return decode<std::int16_t>(hdu_, data().data(), window, plane);
    case 32:
      return decode<std::int32_t>(hdu_, data().data(), window, plane);
    case 64:
      return decode<std::int64_t>(hdu_, data().data(), window, plane);
    case -32:
      return decode<float>(hdu_, data().data(), window, plane);
    default:
      return decode<double>(hdu_, data().data(), window, plane);
  }
}

double FitsImage::rounding(double magnitude) const {
  if (hdu_.bitpix > 0) return 0.5 * std::abs(header().number("BSCALE").value_or(1));
  return magnitude * (hdu_.bitpix == -32 ? 0x1p-24 : 0x1p-52);
}

}  // namespace poynting
