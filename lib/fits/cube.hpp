#pragma once

#include <memory>

#include "fits/reader.hpp"

namespace poynting {

/// A cube that is read plane by plane. Unless it is gzipped or in an archive, only one is in memory at a
/// time. Its checksums are not looked at. Every failure is a FileError.
class CubeReader {
 public:
  explicit CubeReader(const FileLocation& file);
  ~CubeReader();

  const ImageHdu& hdu() const { return hdu_; }
  Image read(int plane) const;

 private:
  struct Source;
  ImageHdu hdu_;
  std::unique_ptr<Source> source_;
};

}  // namespace poynting
