#pragma once

#include <array>

#include "fits/coordinates.hpp"
#include "grid/frame.hpp"

namespace poynting {

/// The grid that a header describes. The header is that of a TidyWcs. A fault is a DataError whose message
/// lacks only the file's name.

enum class Projection {
  None,             ///< A bare array.
  PlateCarree,      ///< Longitude is linear in the column, and latitude in the row.
  EqualArea,        ///< A SHARP's oblique CEA.
  SineLatitude,     ///< A synoptic map.
  Curved,           ///< Any other map of the sphere. It must be reprojected.
  Helioprojective,  ///< A CCD image.
  Cartesian,
  Other,
};

Projection projection_of(const Header& header, Shape image);

/// Whether a CAR header can mean two things, and does not show which. With CRVAL2 other than 0, the FITS
/// standard makes the grid oblique, while CGEM means that latitude rises evenly from CRVAL2. It is read in
/// CGEM's way.
bool is_ambiguous_plate_carree(const Header& header, Shape image);

/// Whether the map goes once round the Sun, and then has its first column again.
bool repeats_a_column(const Header& header, Shape image);

/// Rising axes, in degrees or km, and whether the image must be mirrored to follow them.
struct GridAxes {
  Axis x;
  Axis y;
  bool mirror_x = false;
  bool mirror_y = false;
};

/// For all projections but None, Curved, Helioprojective and Other. A synoptic map gets the axes of the Plate
/// Carree map of the whole sphere.
GridAxes grid_axes(const Header& header, Shape image);
Image oriented(Image image, const GridAxes& axes);

/// Where the rows of a synoptic map lie among those of the whole sphere, counted from the south.
struct SineRows {
  int first = 0;
  int whole = 0;
  bool on_poles = false;  ///< Whether the first and last rows lie on the poles, and so `whole` is one less.
};
SineRows sine_rows(const Header& header, Shape image);

/// The size in degrees of the unit of axis 1 or 2.
double angle_unit(const Header& header, int axis, double if_absent);
/// RSUN_REF in km.
double solar_radius(const Header& header);

/// Describes an image with `extra` more rows and columns than the frame has cells.
void write_wcs(Header& header, const Frame& frame, Shape extra, WcsStyle style);

}  // namespace poynting
