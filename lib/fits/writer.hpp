#pragma once

#include <memory>

#include "fits/header.hpp"
#include "grid/array.hpp"

namespace poynting {

inline constexpr std::string_view kCreator = "poynting";

/// The values are BITPIX.
enum class Storage { Byte = 8, Float32 = -32, Float64 = -64 };
enum class Compression { None, Lossless };

constexpr int bytes_of(Storage storage) {
  return storage == Storage::Byte ? 1 : -static_cast<int>(storage) / 8;
}

struct ImageLayout {
  Shape shape;
  int layers = 0;  ///< 0 for an image with two axes.
  Storage storage = Storage::Float32;
  Compression compression = Compression::None;
};

/// Streams an image or a cube into HDU 1 of a new file, summing it on the way, so that nothing is read back.
class ImageWriter {
 public:
  ImageWriter(const std::string& path, const Header& keywords, ImageLayout layout);
  ~ImageWriter();

  /// Appends one layer, times `factor`.
  void write(const Image& layer, double factor = 1);
  void write(const Bitmap& layer);
  /// Completes the file, and returns its DATASUM.
  std::uint32_t finish();

 private:
  struct File;
  std::unique_ptr<File> file_;
};

}  // namespace poynting
