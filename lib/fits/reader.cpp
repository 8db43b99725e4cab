#include "fits/reader.hpp"

#include <array>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "fits/checked_header.hpp"
#include "fits/handle.hpp"
#include "fits/rice.hpp"
#include "simd/jobs.hpp"

namespace poynting {
namespace {

/// For real numbers and bytes without scaling, as our own records have them. Empty for any other image.
std::optional<Image> unpack_plain(const ImageHdu& hdu, std::string_view data, Window window, int plane) {
  using Kind = simd::UnpackJob::Kind;
  const Header& header = hdu.header;
  const std::size_t width = std::abs(hdu.bitpix) / 8;
  if (hdu.bitpix > 8 || header.number("BSCALE").value_or(1) != 1 || header.number("BZERO").value_or(0) != 0 ||
      (hdu.bitpix == 8 && header.has("BLANK")) || data.size() < width * hdu.shape.size() * hdu.planes)
    return {};
  const Kind kind = hdu.bitpix == 8 ? Kind::Byte : hdu.bitpix == -32 ? Kind::Float : Kind::Double;
  Image image(window.shape);
  for (int j = 0; j < image.rows(); ++j) {
    const std::size_t first =
        plane * hdu.shape.size() + Shape{window.row + j, hdu.shape.cols}.size() + window.col;
    simd::execute(simd::UnpackJob{kind, data.data() + width * first, static_cast<std::size_t>(image.cols()),
                                  image.row(j)});
  }
  return image;
}

}  // namespace

FitsImage::FitsImage(const FileLocation& file, std::string_view extension) : path_(file.path) {
  const std::string& path = path_;
  InputStream stream(file);
  hdu_ = find_image(stream, extension);
  if (hdu_.data_bytes > 16 * limits::kPixels)
    throw FileError(path, "its data are past the limit of 2 GB for one input; crop or bin them");
  const std::string headers = checked_headers(path, hdu_);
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
  auto image = hdu_.tiled ? unpack_rice(hdu_, data(), window) : unpack_plain(hdu_, data(), window, plane);
  return image ? std::move(*image) : read_by_cfitsio(window, plane);
}

Image FitsImage::read_by_cfitsio(Window window, int plane) const {
  const auto lock = enter_cfitsio();
  void* memory = const_cast<char*>(bytes_.data());  // Opened read-only.
  std::size_t size = bytes_.size();
  int status = 0;
  fitsfile* opened = nullptr;
  fits_open_memfile(&opened, "image", READONLY, &memory, &size, 0, nullptr, &status);
  const FitsHandle closer(opened);
  if (status == 0) fits_movabs_hdu(opened, 2, nullptr, &status);

  Image image(window.shape);
  using Pixel = std::array<long, 6>;
  Pixel first{window.col + 1, window.row + 1, plane + 1, 1, 1, 1};
  Pixel last{window.col + window.shape.cols, window.row + window.shape.rows, plane + 1, 1, 1, 1};
  Pixel step{1, 1, 1, 1, 1, 1};
  // Asked to look for blanks among plain real numbers, CFITSIO would also turn the subnormal ones to 0.
  double blank = hdu_.tiled || hdu_.bitpix > 0 ? NAN : 0;
  int any_blank = 0;
  if (status == 0 && !hdu_.tiled && window.shape.cols == shape().cols) {
    fits_read_pix(opened, TDOUBLE, first.data(), static_cast<LONGLONG>(image.size()), &blank, image.data(),
                  &any_blank, &status);
  } else if (status == 0) {
    fits_read_subset(opened, TDOUBLE, first.data(), last.data(), step.data(), &blank, image.data(),
                     &any_blank, &status);
  }
  if (status != 0)
    throw FileError(path_, fmt::format("its data cannot be decoded ({}); get it again from its source",
                                       status_text(status)));
  if (hdu_.bitpix < 0 && !all_finite(image)) {
    for (double& value : image) value = std::isinf(value) ? NAN : value;
  }
  return image;
}

double FitsImage::rounding(double magnitude) const {
  if (hdu_.bitpix > 0) return 0.5 * std::abs(header().number("BSCALE").value_or(1));
  return magnitude * (hdu_.bitpix == -32 ? 0x1p-24 : 0x1p-52);
}

}  // namespace poynting
