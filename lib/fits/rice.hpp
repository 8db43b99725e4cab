#pragma once

#include <optional>

#include "fits/hdu.hpp"

namespace poynting {

/// Unpacks a window of an image of Rice-compressed integers, as the JSOC exports them, straight to scaled
/// real numbers. `data` are the bytes of the HDU's table and heap, and checked_headers() has passed its
/// header. Empty for any other kind of image, and for tiles that are not in order. Those are left to CFITSIO,
/// which is slower (tests/bench/cfitsio.cpp).
std::optional<Image> unpack_rice(const ImageHdu& hdu, std::string_view data, Window window);

}  // namespace poynting
