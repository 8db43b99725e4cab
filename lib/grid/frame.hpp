#pragma once

#include "grid/padding.hpp"
#include "grid/patch.hpp"

namespace poynting {

/// One axis of a FITS world coordinate system: the value at pixel p, counted from 1, is
/// crval + (p - crpix) cdelt.
struct Axis {
  double crpix = 1;
  double crval = 0;
  double cdelt = 1;
  double at(double pixel) const { return crval + (pixel - crpix) * cdelt; }
  bool operator==(const Axis&) const = default;
};

/// Where CRVAL2 points on a sphere: to the equator, as the FITS standard needs, or to the patch's centre.
enum class WcsStyle { Standard, Jsoc };

/// A grid's place in the world, in the units of headers: degrees on a sphere, km on a flat grid.
/// It survives padding and a trip through a header bit for bit, so stages run apart agree with `run`.
class Frame {
 public:
  Frame() = default;
  /// From the rising axes of an image that has `extra` more rows and columns than the grid has cells.
  Frame(Geometry geometry, Shape image, Shape extra, Axis x, Axis y, double radius);

  Geometry geometry() const { return geometry_; }
  Shape cells() const { return cells_; }
  double radius() const { return radius_; }
  double step_x() const { return step_x_; }
  double step_y() const { return step_y_; }
  /// The coordinates of corner column i and corner row j.
  double x(double i) const { return centre_x_ + (i - 0.5 * cells_.cols) * step_x_; }
  double y(double j) const { return (first_row_ + j) * step_y_; }

  /// The other way round. A longitude counts in the turn that is nearest to the centre.
  double col_at(double x) const;
  double row_at(double y) const { return y / step_y_ - first_row_; }

  Axis x_axis(Shape extra) const;
  Axis y_axis(Shape extra, WcsStyle style) const;
  Patch patch() const;

  Frame padded(Padding padding) const;
  Frame unpadded(Padding padding) const;
  /// The same outer corners, with another number of cells between them.
  Frame with_cells(Shape cells) const;
  /// Halfway to another frame of the same size, across the wrap in longitude.
  Frame midway_to(const Frame& other) const;

  /// Whether the two have the same cells at the same latitudes, to a twentieth of a cell.
  bool same_rows(const Frame& other) const;
  /// How far west of this frame the other lies, in cells.
  double columns_to(const Frame& other) const;

 private:
  Geometry geometry_ = Geometry::Spherical;
  Shape cells_;
  double centre_x_ = 0;
  double step_x_ = 1;
  double first_row_ = 0;  ///< The first row of corners, in steps from the equator.
  double step_y_ = 1;
  double radius_ = kSolarRadius;
};

}  // namespace poynting
