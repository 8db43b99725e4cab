#pragma once

#include <set>

#include "fits/header.hpp"
#include "grid/array.hpp"

namespace poynting {

/// A map's header in one form, out of the many that the FITS standard allows for the same pixels. The first
/// world axis is longitude or x, and angles are in degrees. Unless the grid is rotated, the steps are in
/// CDELT alone. The header of an image of the disc, or of an unknown kind, stays as it is.
struct TidyWcs {
  /// Throws a DataError whose message lacks only the file's name.
  TidyWcs(Header given, Shape stored);

  Header header;
  Shape shape;
  bool transposed = false;  ///< Whether `header` and `shape` are for the image with rows and columns swapped.
  std::set<std::string> warnings;  ///< About keywords that contradict each other.
};

/// Whether CTYPE1 is a Carrington or Stonyhurst longitude with a projection, such as CRLN-CAR.
bool is_heliographic(const Header& header);

}  // namespace poynting
