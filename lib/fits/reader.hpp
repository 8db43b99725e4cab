#pragma once

#include "base/buffer.hpp"
#include "fits/integrity.hpp"

namespace poynting {

/// One image of a FITS file, held in memory as it is stored, with its checksums verified.
/// Every failure is a FileError.
class FitsImage {
 public:
  explicit FitsImage(const FileLocation& file, std::string_view extension = {});

  const std::string& path() const { return path_; }
  const Header& header() const { return hdu_.header; }
  Shape shape() const { return hdu_.shape; }
  int planes() const { return hdu_.planes; }
  const Integrity& integrity() const { return integrity_; }

  /// Scaled, with NaN where a pixel is BLANK or not finite. Only the tiles that the window touches are
  /// unpacked.
  Image read(Window window, int plane = 0) const;
  Image read() const { return read({0, 0, shape()}); }
  /// The same without our own decoders, which tests and benchmarks compare with this.
  Image read_by_cfitsio(Window window, int plane = 0) const;
  /// The largest error that storing can have put into values of this size.
  double rounding(double magnitude) const;

 private:
  std::string_view data() const { return {bytes_.data() + data_offset_, bytes_.size() - data_offset_}; }

  std::string path_;
  ImageHdu hdu_;
  Buffer<char> bytes_;  ///< A whole FITS file that holds just this HDU.
  std::size_t data_offset_ = 0;
  Integrity integrity_;
};

}  // namespace poynting
