#pragma once

#include "grid/masks.hpp"
#include "inversion/uncertainty.hpp"

/// What follows from cE, given in G km/s, and B.
namespace poynting {

/// What crosses the surface upward.
struct Fluxes {
  Field<Cell> energy;    ///< S_r, in erg cm^-2 s^-1
  Field<Cell> helicity;  ///< In Mx^2 cm^-2 s^-1
};

/// B is the mean of the two. The energy flux uses all of B, and is then masked. The helicity flux takes its
/// vector potential from the masked Br, and is not masked.
/// Fisher et al. (2020), eqs. 29 and 30.
Fluxes surface_fluxes(const Decomposition& decomposition, const EdgeVector& e, const MagneticField& before,
                      const MagneticField& after, const Mask<Cell>& mask, BoundaryField boundary);
inline Fluxes surface_fluxes(const Decomposition& decomposition, const EdgeVector& e, const MagneticField& b,
                             const Mask<Cell>& mask, BoundaryField boundary) {
  return surface_fluxes(decomposition, e, b, b, mask, boundary);
}

/// 2 r^ . (cE x A_P), with A_P = curl(P r^).
Field<Cell> helicity_flux(const Patch& patch, const EdgeVector& e, const Field<GhostedCell>& p);

/// The vectors u with which the totals of those fluxes are integrals of r^ . (cE x u), with areas in km^2.
CellVector energy_weights(const FaceVector& b, const Mask<Cell>& mask);
/// `a` is the vector potential, in G km.
CellVector helicity_weights(const EdgeVector& a);

/// What the velocity perpendicular to B carries upward (emergence), and the rest (shear). In the fluxes'
/// units.
struct FluxParts {
  Field<Cell> energy_emergence;
  Field<Cell> energy_shear;
  Field<Cell> helicity_emergence;
  Field<Cell> helicity_shear;
  /// G_theta of Pariat et al. (2005): the helicity flux without the false polarities of a moving spot.
  Field<Cell> helicity_theta;
};

/// The emergence parts, with A_P = curl(P r^).
Fluxes emergence_fluxes(const Patch& patch, const EdgeVector& e, const MagneticField& b,
                        const Mask<Cell>& mask, const Field<GhostedCell>& p);
/// G_theta, from the masked Br and the scalar potential of cE.
Field<Cell> theta_flux(const Field<Cell>& helicity, const Field<Cell>& br, const Field<Cell>& psi);

/// `fluxes` are those of the same arguments.
FluxParts flux_parts(const Decomposition& decomposition, const EdgeVector& e, const MagneticField& b,
                     const Mask<Cell>& mask, BoundaryField boundary, const Fluxes& fluxes);

/// The area integral of a quantity per cm^2.
double total(const Patch& patch, const Field<Cell>& density);

/// cE x B / B^2 in km/s on the interior corners of the mask, and 0 elsewhere.
CornerVector perpendicular_velocity(const ElectricField& e, const CornerVector& b, const Mask<Corner>& mask);

}  // namespace poynting
