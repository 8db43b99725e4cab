#pragma once

#include "fits/wcs.hpp"

namespace poynting {

struct PlateCarreeImage {
  Image values;  ///< NaN where the map has none.
  GridAxes axes;
  Shape extra;  ///< That of corners for a patch, and of cells for the whole sphere.
};

/// Interpolates a Curved map, by cubic splines, to the smallest Plate Carree grid that covers it with pixels
/// as fine as its own. Throws a DataError whose message lacks only the file's name.
PlateCarreeImage reproject(const Image& values, const Header& header);

}  // namespace poynting
