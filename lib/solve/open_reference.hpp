#pragma once

#include "grid/patch.hpp"
#include "grid/vectors.hpp"

/// Reference fields of a patch that lies alone on an empty surface, with no walls. Distances between cells
/// are those of a plane with the patch's central metric.
namespace poynting {

/// P in G km^2, whose A_P = curl(P r^) is the vector potential of Berger and Field (1984).
Field<GhostedCell> open_poloidal(const Patch& patch, const Field<Cell>& br);

/// The horizontal part of the potential field of this Br.
FaceVector open_potential_field(const Patch& patch, const Field<Cell>& br);

/// The integral of w(y) (x - y) / |x - y|^2 over all other cells y, in km times the unit of w. It is given
/// wherever w is not 0.
Horizontal<Cell, Cell> open_winding_field(const Patch& patch, const Field<Cell>& w);

/// The psi in cE_h = (a field without divergence) - grad(psi), where E is 0 outside the patch.
Field<Cell> open_scalar_potential(const Patch& patch, const EdgeVector& e);

}  // namespace poynting
