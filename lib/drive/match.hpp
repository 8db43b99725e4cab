#pragma once

#include "solve/poisson.hpp"

/// Curl-free fields that change the tangential field on the boundary (the paper's section 5.1).
namespace poynting {

/// The component of a field along each wall, positive westward or northward.
Walls boundary_of(const EdgeVector& e);

/// The counter-clockwise line integral along the boundary, in the field's unit times km.
double circulation(const Patch& patch, const Walls& boundary);

/// The curl-free field that, added to one whose boundary is `present`, makes the boundary `wanted`. In G
/// km/s.
///
/// It exists only if the two have the same circulation. A difference that errors of up to `rounding` in each
/// value explain is spread evenly along the boundary, and a larger one throws a DataError.
/// Fisher et al. (2020), eqs. 78 to 80.
EdgeVector matching_field(const Patch& patch, const CellSolver& solver, const Walls& present,
                          const Walls& wanted, double rounding);

}  // namespace poynting
