#include "base/angles.hpp"
#include "grid/operators.hpp"
#include "inversion/fluxes.hpp"

namespace poynting {
namespace {

/// The psi in cE_h = (inductive field) - grad(psi), with zero mean on the boundary. What is left of E without
/// its inductive field has no curl, so any path gives it.
Field<Corner> scalar_potential(const Decomposition& decomposition, const EdgeVector& e) {
  const Patch& patch = decomposition.patch();
  const EdgeVector slope =
      decomposition.horizontal_field(-radial_curl(patch, e), BoundaryField::FluxImbalance) - e;
  Field<Corner> psi(patch.cells(), 0);
  for (int i = 0; i < patch.cols(); ++i) psi(0, i + 1) = psi(0, i) + slope.lon(0, i) * patch.edge_dx(0);
  for (int j = 0; j < patch.rows(); ++j) {
    for (int i = 0; i <= patch.cols(); ++i) psi(j + 1, i) = psi(j, i) + slope.lat(j, i) * patch.dy();
  }
  double boundary = 0;
  for (int i = 0; i <= patch.cols(); ++i) boundary += psi(0, i) + psi(patch.rows(), i);
  for (int j = 1; j < patch.rows(); ++j) boundary += psi(j, 0) + psi(j, patch.cols());
  return std::move(psi) - Field<Corner>(patch.cells(), boundary / (2.0 * (patch.rows() + patch.cols())));
}

}  // namespace

FluxParts flux_parts(const Decomposition& decomposition, const EdgeVector& e, const MagneticField& b,
                     const Mask<Cell>& mask, BoundaryField boundary, const Fluxes& fluxes) {
  const Patch& patch = decomposition.patch();
  const Field<Cell> br = masked(b.r, mask);
  const EdgeVector a = curl_of_radial(patch, decomposition.poloidal(br, boundary));
  const auto b_h = [&](int j, int i) { return Vec3{at_cell(b.h.lon, j, i), at_cell(b.h.lat, j, i), 0}; };
  // V_r = r^ . (cE x B) / B^2
  const Field<Cell> rise = make_field<Cell>(patch.cells(), [&](int j, int i) {
    const double b2 = dot(b_h(j, i), b_h(j, i)) + square(b.r(j, i));
    return mask(j, i) != 0 && b2 > 0 ? radial_cross(e, b.h, j, i) / b2 : 0.0;
  });
  FluxParts parts;
  parts.energy_emergence = make_field<Cell>(patch.cells(), [&](int j, int i) {
    return dot(b_h(j, i), b_h(j, i)) * rise(j, i) * (kCmPerKm / (4 * kPi));
  });
  parts.helicity_emergence = make_field<Cell>(patch.cells(), [&](int j, int i) {
    return 2 * square(kCmPerKm) * dot(Vec3{at_cell(a.lon, j, i), at_cell(a.lat, j, i), 0}, b_h(j, i)) *
           rise(j, i);
  });
  parts.energy_shear = fluxes.energy - parts.energy_emergence;
  parts.helicity_shear = fluxes.helicity - parts.helicity_emergence;
  const Field<Cell> psi = to_cells(patch, scalar_potential(decomposition, e));
  parts.helicity_theta = make_field<Cell>(patch.cells(), [&](int j, int i) {
    return fluxes.helicity(j, i) / 2 + square(kCmPerKm) * br(j, i) * psi(j, i);
  });
  return parts;
}

}  // namespace poynting
