#pragma once

#include "grid/patch.hpp"
#include "grid/vectors.hpp"

/// The staggered operators of the paper's section 3.7, in (lon, lat, r) components and per km.
/// Differences along a pole, whose edges have no length, are 0.
namespace poynting {

EdgeVector gradient(const Patch& patch, const Field<Corner>& psi);
FaceVector gradient(const Patch& patch, const Field<GhostedCell>& psi);

/// curl(psi r^) = grad(psi) x r^.
FaceVector curl_of_radial(const Patch& patch, const Field<Corner>& psi);
/// This one is times `factor`.
EdgeVector curl_of_radial(const Patch& patch, const Field<GhostedCell>& psi, double factor = 1);
/// u -= grad(psi), in one pass.
void subtract_gradient(const Patch& patch, const Field<Corner>& psi, EdgeVector& u);

Field<InnerCorner> divergence(const Patch& patch, const EdgeVector& u);
Field<Cell> divergence(const Patch& patch, const FaceVector& u);

/// r^ . curl(u).
Field<InnerCorner> radial_curl(const Patch& patch, const FaceVector& u);
Field<Cell> radial_curl(const Patch& patch, const EdgeVector& u);

Field<InnerCorner> laplacian(const Patch& patch, const Field<Corner>& psi);
Field<Cell> laplacian(const Patch& patch, const Field<GhostedCell>& psi);

/// u x r^: a quarter turn clockwise, which takes components along the edges to components across them.
template <class LonWhere, class LatWhere>
Horizontal<LatWhere, LonWhere> cross_radial(Horizontal<LonWhere, LatWhere> u) {
  return {std::move(u.lat), -std::move(u.lon)};
}

}  // namespace poynting
