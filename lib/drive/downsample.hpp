#pragma once

#include "grid/masks.hpp"
#include "grid/patch.hpp"

/// Coarser grids on which Faraday's law still holds exactly. `factor` counts fine cells in a coarse one.
namespace poynting {

/// Throws a DataError, which lists the factors that would do, unless this one divides the grid.
void require_divisible(Shape cells, Shape factor);

/// The mean of the fine edges along each coarse edge, which keeps line integrals and fluxes through edges.
Field<ThetaEdge> downsample(const Field<ThetaEdge>& fine, Shape factor);
Field<PhiEdge> downsample(const Field<PhiEdge>& fine, Shape factor);
/// The values at the coarse corners.
Field<Corner> downsample(const Field<Corner>& fine, Shape factor);
/// The fine cells' flux over the coarse cell's own area, which keeps totals.
Field<Cell> downsample(const Patch& patch, const Field<Cell>& fine, Shape factor);

template <class LonWhere, class LatWhere>
Horizontal<LonWhere, LatWhere> downsample(const Horizontal<LonWhere, LatWhere>& fine, Shape factor) {
  return {downsample(fine.lon, factor), downsample(fine.lat, factor)};
}

ElectricField downsample(const ElectricField& fine, Shape factor);
MagneticField downsample(const Patch& patch, const MagneticField& fine, Shape factor);

/// Corners are sampled. An edge or a cell is inside when any of its fine ones is, so that nothing changes
/// outside the coarse mask.
Masks downsample(const Patch& patch, const Masks& fine, Shape factor);

}  // namespace poynting
