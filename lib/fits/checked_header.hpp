#pragma once

#include "fits/hdu.hpp"

namespace poynting {

/// The headers that make this HDU's data a FITS file of their own, with the image in HDU 1. They hold only
/// what decoding needs, checked, since CFITSIO crashes on some damaged headers of compressed tiles
/// (tests/bench/cfitsio.cpp shows which). Throws a FileError.
std::string checked_headers(const std::string& path, const ImageHdu& hdu);

}  // namespace poynting
