#pragma once

#include "grid/patch.hpp"
#include "grid/vectors.hpp"

/// The staggered operators of the paper's section 3.7, in (lon, lat, r) components and per km.
/// Differences along a pole, whose edges have no length, are 0.
namespace poynting {

/// Fisher et al. (2020), eqs. 46 and 47.
EdgeVector gradient(const Patch& patch, const Field<Corner>& psi);
/// Fisher et al. (2020), eqs. 48 and 49.
FaceVector gradient(const Patch& patch, const Field<GhostedCell>& psi);

/// curl(psi r^) = grad(psi) x r^.
/// Fisher et al. (2020), eqs. 42 and 43.
FaceVector curl_of_radial(const Patch& patch, const Field<Corner>& psi);
/// This one is times `factor`.
/// Fisher et al. (2020), eqs. 44 and 45.
EdgeVector curl_of_radial(const Patch& patch, const Field<GhostedCell>& psi, double factor = 1);
/// u -= grad(psi), in one pass.
void subtract_gradient(const Patch& patch, const Field<Corner>& psi, EdgeVector& u);

/// Fisher et al. (2020), eq. 50.
Field<InnerCorner> divergence(const Patch& patch, const EdgeVector& u);
/// Fisher et al. (2020), eq. 51.
Field<Cell> divergence(const Patch& patch, const FaceVector& u);

/// r^ . curl(u).
/// Fisher et al. (2020), eq. 52.
Field<InnerCorner> radial_curl(const Patch& patch, const FaceVector& u);
/// Fisher et al. (2020), eq. 53.
Field<Cell> radial_curl(const Patch& patch, const EdgeVector& u);

/// Fisher et al. (2020), eq. 37, as eq. 50 of eqs. 46 and 47.
Field<InnerCorner> laplacian(const Patch& patch, const Field<Corner>& psi);
/// Fisher et al. (2020), eq. 37, as eq. 51 of eqs. 48 and 49.
Field<Cell> laplacian(const Patch& patch, const Field<GhostedCell>& psi);

/// About what rounding leaves of laplacian(u) - source for a solved u, over the source's peak.
inline double laplacian_rounding(const Patch& patch) {
  const double cells = patch.extent() / patch.narrowest();
  return 1e-12 + 1e-15 * cells * cells;
}

/// u x r^: a quarter turn clockwise, which takes components along the edges to components across them.
template <class LonWhere, class LatWhere>
Horizontal<LatWhere, LonWhere> cross_radial(Horizontal<LonWhere, LatWhere> u) {
  return {std::move(u.lat), -std::move(u.lon)};
}

}  // namespace poynting
