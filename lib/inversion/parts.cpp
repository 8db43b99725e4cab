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

Fluxes emergence_fluxes(const Patch& patch, const EdgeVector& e, const MagneticField& b,
                        const Mask<Cell>& mask, const Field<GhostedCell>& p) {
  const EdgeVector a = curl_of_radial(patch, p);
  Fluxes rising{Field<Cell>(patch.cells(), 0), Field<Cell>(patch.cells(), 0)};
  for_each_row(patch.rows(), [&](int j) {
    for_each_run(mask, j, [&](int first, int end) {
      for (int i = first; i < end; ++i) {
        const Vec3 b_h{at_cell(b.h.lon, j, i), at_cell(b.h.lat, j, i), 0};
        // V_r = r^ . (cE x B) / B^2
        const double b2 = dot(b_h, b_h) + square(b.r(j, i));
        const double rise = b2 > 0 ? radial_cross(e, b.h, j, i) / b2 : 0.0;
        rising.energy(j, i) = dot(b_h, b_h) * rise * (kCmPerKm / (4 * kPi));
        rising.helicity(j, i) =
            2 * square(kCmPerKm) * dot(Vec3{at_cell(a.lon, j, i), at_cell(a.lat, j, i), 0}, b_h) * rise;
      }
    });
  });
  return rising;
}

Field<Cell> theta_flux(const Field<Cell>& helicity, const Field<Cell>& br, const Field<Cell>& psi) {
  return make_field<Cell>(
      br.cells(), [&](int j, int i) { return helicity(j, i) / 2 + square(kCmPerKm) * br(j, i) * psi(j, i); });
}

FluxParts flux_parts(const Decomposition& decomposition, const EdgeVector& e, const MagneticField& b,
                     const Mask<Cell>& mask, BoundaryField boundary, const Fluxes& fluxes) {
  const Patch& patch = decomposition.patch();
  const Field<Cell> br = masked(b.r, mask);
  const Fluxes rising = emergence_fluxes(patch, e, b, mask, decomposition.poloidal(br, boundary));
  return {rising.energy, fluxes.energy - rising.energy, rising.helicity, fluxes.helicity - rising.helicity,
          theta_flux(fluxes.helicity, br, to_cells(patch, scalar_potential(decomposition, e)))};
}

}  // namespace poynting
