#pragma once

#include <array>

#include "fits/header.hpp"
#include "grid/frame.hpp"

namespace poynting {

/// World coordinates in headers. A fault is a DataError whose message lacks only the file's name.

enum class Projection {
  None,             ///< A bare array.
  PlateCarree,      ///< Read the plain way: latitude is linear in the row.
  EqualArea,        ///< A SHARP's oblique CEA.
  SineLatitude,     ///< A synoptic map.
  Helioprojective,  ///< A CCD image.
  Cartesian,
  Other,
};

Projection projection_of(const Header& header, Shape image);

/// Rising axes, in degrees or km, and whether the image must be mirrored to follow them.
struct GridAxes {
  Axis x;
  Axis y;
  bool mirror_x = false;
  bool mirror_y = false;
};

/// For all projections but None, Helioprojective and Other. A synoptic map gets the axes of the Plate Carree
/// map of the whole sphere.
GridAxes grid_axes(const Header& header, Shape image);
Image oriented(Image image, const GridAxes& axes);

/// Where the rows of a synoptic map lie among those of the whole sphere, counted from the south.
struct SineRows {
  int first = 0;
  int whole = 0;
};
SineRows sine_rows(const Header& header, Shape image);

/// The change in each world coordinate, in its own unit, along a row (first) and along a column (second).
using LinearPart = std::array<std::array<double, 2>, 2>;
LinearPart linear_part(const Header& header);
/// Whether any element of the matrix "PC" or "CD" is given.
bool has_matrix(const Header& header, std::string_view prefix);
/// The size in degrees of the unit of axis 1 or 2.
double angle_unit(const Header& header, int axis, double if_absent);
double required_number(const Header& header, std::string_view key);
/// RSUN_REF in km.
double solar_radius(const Header& header);

/// Describes an image with `extra` more rows and columns than the frame has cells.
void write_wcs(Header& header, const Frame& frame, Shape extra, WcsStyle style);

}  // namespace poynting
