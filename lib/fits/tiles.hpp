#pragma once

#include "fits/hdu.hpp"

/// Tile-compressed images, which CFITSIO unpacks.
namespace poynting {

/// The headers that make this HDU's data a FITS file of their own. They hold only what unpacking needs,
/// checked, since CFITSIO reads out of bounds after a card that it cannot use. Throws a FileError.
std::string tile_headers(const std::string& path, const ImageHdu& hdu);

/// `file` is those headers, then the data. Values are scaled, and NaN where they are BLANK.
Image unpack_tiles(const std::string& path, std::string_view file, Window window, int plane);

}  // namespace poynting
