#pragma once

#include "grid/patch.hpp"
#include "grid/vectors.hpp"

/// Linear interpolation between the locations of the staggered grid (the paper's section 3.6).
namespace poynting {

/// Fisher et al. (2020), eq. 35.
Field<ThetaEdge> to_theta_edges(const Field<Corner>& field);
/// Fisher et al. (2020), eq. 36.
Field<PhiEdge> to_phi_edges(const Field<Corner>& field);
/// Weighs each row of corners by cos(latitude).
/// Fisher et al. (2020), eq. 34.
Field<Cell> to_cells(const Patch& patch, const Field<Corner>& field);

FaceVector to_faces(const CornerPair& u);
MagneticField stagger(const Patch& patch, const CornerVector& b);

/// The value at the interior corner (j, i), counted on the Corner grid.
inline Vec3 at_corner(const ElectricField& e, int j, int i) {
  return {0.5 * (e.h.lon(j, i - 1) + e.h.lon(j, i)), 0.5 * (e.h.lat(j - 1, i) + e.h.lat(j, i)), e.r(j, i)};
}

/// The same for B, whose radial part is the plain mean of four cells.
inline Vec3 at_corner(const MagneticField& b, int j, int i) {
  return {0.5 * (b.h.lon(j - 1, i) + b.h.lon(j, i)), 0.5 * (b.h.lat(j, i - 1) + b.h.lat(j, i)),
          0.25 * (b.r(j - 1, i - 1) + b.r(j - 1, i) + b.r(j, i - 1) + b.r(j, i))};
}

inline double at_cell(const Field<ThetaEdge>& f, int j, int i) { return 0.5 * (f(j, i) + f(j + 1, i)); }
inline double at_cell(const Field<PhiEdge>& f, int j, int i) { return 0.5 * (f(j, i) + f(j, i + 1)); }

/// r^ . (u x b) in a cell. Each product is formed on its own edge, then averaged.
inline double radial_cross(const EdgeVector& u, const FaceVector& b, int j, int i) {
  const double lon_lat = u.lon(j, i) * b.lat(j, i) + u.lon(j + 1, i) * b.lat(j + 1, i);
  const double lat_lon = u.lat(j, i) * b.lon(j, i) + u.lat(j, i + 1) * b.lon(j, i + 1);
  return 0.5 * (lon_lat - lat_lon);
}

template <class T>
Field<InnerCorner, T> interior(const Field<Corner, T>& field) {
  return Field<InnerCorner, T>(crop(field, {1, 1, InnerCorner::shape(field.cells())}));
}

inline Field<Cell> interior(const Field<GhostedCell>& field) {
  return Field<Cell>(crop(field, {1, 1, field.cells()}));
}

/// What lies beyond the east and west walls. The north and south walls are always closed.
enum class Sides { Closed, Periodic };

/// Adds ghost cells that give no gradient through a closed wall.
/// Fisher et al. (2020), eq. 54, with no gradient.
Field<GhostedCell> with_ghosts(const Field<Cell>& field, Sides sides);

}  // namespace poynting
