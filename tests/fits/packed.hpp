#pragma once

#include <fitsio.h>

#include <array>
#include <stdexcept>
#include <string>
#include <vector>

#include "grid/array.hpp"

namespace poynting {

/// Has CFITSIO write Rice-compressed integers, with a scale and a BLANK as in the JSOC's files.
inline void write_rice(const std::string& path, const Array<int>& counts, int bitpix, int tile_rows,
                       int blank) {
  fitsfile* file = nullptr;
  int status = 0;
  std::array<long, 2> axes{counts.cols(), counts.rows()};
  std::array<long, 2> tile{counts.cols(), tile_rows};
  fits_create_file(&file, ("!" + path).c_str(), &status);
  fits_set_compression_type(file, RICE_1, &status);
  fits_set_tile_dim(file, 2, tile.data(), &status);
  fits_create_img(file, bitpix, 2, axes.data(), &status);
  // CFITSIO packs only values of the image's own type.
  const auto write = [&](int type, auto values) {
    fits_write_img(file, type, 1, std::ssize(values), values.data(), &status);
  };
  if (bitpix == 8) write(TBYTE, std::vector<unsigned char>(counts.begin(), counts.end()));
  if (bitpix == 16) write(TSHORT, std::vector<short>(counts.begin(), counts.end()));
  if (bitpix == 32) write(TINT, std::vector<int>(counts.begin(), counts.end()));
  fits_write_key_lng(file, "BLANK", blank, nullptr, &status);
  fits_write_key_dbl(file, "BSCALE", 0.25, 3, nullptr, &status);
  fits_write_key_dbl(file, "BZERO", -3, 3, nullptr, &status);
  fits_close_file(file, &status);
  if (status != 0) throw std::runtime_error("CFITSIO failed with " + std::to_string(status));
}

}  // namespace poynting
