#include "fits/reader.hpp"

#include <fitsio.h>

#include <array>
#include <cstring>
#include <limits>
#include <memory>
#include <mutex>

#include "base/error.hpp"

#include "base/limits.hpp"
#include "fits/checksum.hpp"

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

std::string empty_primary() {
  Header header;
  header.set("SIMPLE", true);
  header.set("BITPIX", 8);
  header.set("NAXIS", 0);
  return header.format();
}

struct CloseFits {
  void operator()(fitsfile* file) const {
    int status = 0;
    fits_close_file(file, &status);
  }
};

/// CFITSIO divides by the sizes of tiles and blocks, and allocates by them, without a check.
void require_sane_tiles(const std::string& path, const ImageHdu& hdu) {
  const auto within = [&](const char* key, double most) {
    const double value = hdu.header.has(key) ? hdu.header.number(key).value_or(0) : 1;
    return value >= 1 && value <= most;
  };
  if (!within("ZTILE1", limits::kAxisLength) || !within("ZTILE2", limits::kAxisLength) ||
      !within("ZTILE3", hdu.planes) ||
      (hdu.header.text("ZNAME1") == "BLOCKSIZE" && !within("ZVAL1", limits::kAxisLength))) {
    throw FileError(path, "the size of its compressed tiles is absurd; download it again");
  }
}

}  // namespace

FitsImage::FitsImage(const std::string& path, std::string_view extension) : path_(path) {
  InputStream stream(path);
  hdu_ = find_image(stream, extension);
  if (hdu_.data_bytes > 16 * limits::kPixels)
    throw FileError(path, "its data are past the limit of 2 GB for one input; crop or bin them");
  const std::string headers = hdu_.tiled ? empty_primary() + hdu_.cards : "";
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
  if (hdu_.tiled) return read_tiles(window, plane);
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

Image FitsImage::read_tiles(Window window, int plane) const {
  require_sane_tiles(path_, hdu_);
  static std::once_flag started;
  std::call_once(started, fits_init_cfitsio);
  static std::mutex only_one;
  const auto lock = fits_is_reentrant() != 0 ? std::unique_lock<std::mutex>() : std::unique_lock(only_one);

  void* memory = const_cast<char*>(bytes_.data());  // Opened read-only.
  std::size_t size = bytes_.size();
  int status = 0;
  fitsfile* opened = nullptr;
  fits_open_memfile(&opened, "tiles", READONLY, &memory, &size, 0, nullptr, &status);
  const std::unique_ptr<fitsfile, CloseFits> file(opened);
  Image image(window.shape);
  std::vector<long> first(999, 1);
  std::vector<long> last = first;
  std::vector<long> step = first;
  first[0] = window.col + 1;
  first[1] = window.row + 1;
  last[0] = window.col + window.shape.cols;
  last[1] = window.row + window.shape.rows;
  first[2] = last[2] = plane + 1;
  double blank = kNotANumber;
  int any_blank = 0;
  if (status == 0 && fits_movabs_hdu(opened, 2, nullptr, &status) == 0) {
    fits_read_subset(opened, TDOUBLE, first.data(), last.data(), step.data(), &blank, image.data(),
                     &any_blank, &status);
  }
  if (status == 0) return image;
  if (status == MEMORY_ALLOCATION) throw std::bad_alloc();
  std::array<char, FLEN_STATUS> cause{};
  fits_get_errstatus(status, cause.data());
  fits_clear_errmsg();
  throw FileError(path_,
                  fmt::format("its compressed data are damaged ({}); download it again", cause.data()));
}

double FitsImage::rounding(double magnitude) const {
  if (hdu_.bitpix > 0) return 0.5 * std::abs(header().number("BSCALE").value_or(1));
  return magnitude * (hdu_.bitpix == -32 ? 0x1p-24 : 0x1p-52);
}

}  // namespace poynting
