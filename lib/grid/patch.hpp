#pragma once

#include <algorithm>
#include <vector>

#include "grid/field.hpp"

namespace poynting {

inline constexpr double kSolarRadius = 6.96e5;  ///< km
inline constexpr double kCmPerKm = 1e5;
/// E in V/cm for cE of 1 G km/s.
inline constexpr double kVoltsPerCm = 1e-3;

enum class Geometry { Spherical, Cartesian };

/// The metric of a grid of cells: a Plate Carree wedge of a sphere, or a flat rectangle. Lengths are in km.
/// Where the patch lies in longitude never enters a solution, so it is not here.
class Patch {
 public:
  /// `south` is the latitude of the first row of corners. Angles are in radians.
  static Patch spherical(Shape cells, double south, double dlat, double dlon, double radius);
  static Patch cartesian(Shape cells, double dx, double dy);

  Shape cells() const { return cells_; }
  int rows() const { return cells_.rows; }
  int cols() const { return cells_.cols; }
  Geometry geometry() const { return curvature_ == 0 ? Geometry::Cartesian : Geometry::Spherical; }

  /// The latitude of corner row j, which may be fractional. It is 0 on a flat patch.
  double latitude(double j) const { return south_ + j * dlat_; }
  /// 1/R, or 0 on a flat patch.
  double curvature() const { return curvature_; }
  /// r/R at a height above the patch.
  double stretch(double height) const { return 1 + height * curvature_; }

  /// The length of an edge of constant longitude.
  double dy() const { return dy_; }
  /// The distance between neighbours along corner row j: R cos(lat) dlon. It is exactly 0 on a pole.
  double edge_dx(int j) const { return edge_dx_[j]; }
  /// The same along cell row j.
  double cell_dx(int j) const { return cell_dx_[j]; }
  /// The same on the equator.
  double equator_dx() const { return equator_dx_; }
  double cell_area(int j) const { return cell_dx_[j] * dy_; }

  /// The shortest side of any cell.
  double narrowest() const { return std::min({dy_, cell_dx_.front(), cell_dx_.back()}); }
  /// About the longest side of the patch.
  double extent() const { return std::max(rows() * dy_, cols() * equator_dx_); }

  bool touches_pole() const { return edge_dx_.front() == 0 || edge_dx_.back() == 0; }
  /// Whether the patch goes once round the sphere in longitude.
  bool is_full_circle() const;
  bool is_global() const { return is_full_circle() && edge_dx_.front() == 0 && edge_dx_.back() == 0; }

  /// The patch whose cells are blocks of `factor` cells of this one.
  Patch coarsened(Shape factor) const;

  bool operator==(const Patch&) const = default;

 private:
  Patch(Shape cells, double south, double dlat, double dx, double dy, double curvature);

  Shape cells_;
  double south_;
  double dlat_;
  double equator_dx_;
  double dy_;
  double curvature_;
  std::vector<double> edge_dx_;
  std::vector<double> cell_dx_;
};

/// Throws a DataError unless a grid of this size can be solved on.
void require_solvable(Shape cells);

/// The area integral, in the field's unit times km^2.
double integrate(const Patch& patch, const Field<Cell>& field);
double total_area(const Patch& patch);
double area_mean(const Patch& patch, const Field<Cell>& field);
Field<Cell> without_mean(const Patch& patch, Field<Cell> field);
/// The area integral of the magnitude.
double integrate_unsigned(const Patch& patch, const Field<Cell>& field);

}  // namespace poynting
