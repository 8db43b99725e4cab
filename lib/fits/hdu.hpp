#pragma once

#include "fits/header.hpp"
#include "fits/input_stream.hpp"
#include "grid/array.hpp"

namespace poynting {

/// Which cards are parsed. With small images, that takes longer than reading the pixels.
enum class Keywords {
  OfLayout,  ///< Those that place the image and its checksums.
  Usual,     ///< All but the long list of a record's parents.
  All,       ///< In the order on which the hashes of format 1 depend.
};

/// Whether a keyword, or a card, belongs to that list.
bool is_parent_keyword(std::string_view key);

/// An image's header, and where its bytes lie in the file.
struct ImageHdu {
  Header header;      ///< With the primary header's keywords that it lacks, unless INHERIT is F.
  std::string cards;  ///< Its own, as stored.
  Shape shape;
  int planes = 1;
  int bitpix = 0;
  bool tiled = false;
  std::int64_t data_start = 0;
  std::int64_t data_bytes = 0;  ///< Without the padding.
};

/// The first image with two or three axes, or the one with this EXTNAME. Reads no pixel. Throws a FileError
/// if the file is not FITS, is too short, or is past the limits.
ImageHdu find_image(InputStream& stream, std::string_view extension = {},
                    Keywords keywords = Keywords::Usual);
ImageHdu find_image(const FileLocation& file, Keywords keywords = Keywords::Usual);

/// The error for a file that ends before its data do.
[[noreturn]] void fail_truncated(const std::string& path);

}  // namespace poynting
