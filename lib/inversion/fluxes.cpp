#include "inversion/fluxes.hpp"

#include "base/angles.hpp"
#include "grid/operators.hpp"

namespace poynting {

Fluxes surface_fluxes(const Decomposition& decomposition, const EdgeVector& e, const MagneticField& before,
                      const MagneticField& after, const Mask<Cell>& mask, BoundaryField boundary) {
  const Patch& patch = decomposition.patch();
  // S_r = r^ . (cE x B) / 4 pi
  Field<Cell> energy = make_masked(mask, [&](int j, int i) {
    return (radial_cross(e, before.h, j, i) + radial_cross(e, after.h, j, i)) * (kCmPerKm / (8 * kPi));
  });
  const Field<GhostedCell> p = decomposition.poloidal(
      make_masked(mask, [&](int j, int i) { return 0.5 * (before.r(j, i) + after.r(j, i)); }), boundary);
  return {std::move(energy), helicity_flux(patch, e, p)};
}

Field<Cell> helicity_flux(const Patch& patch, const EdgeVector& e, const Field<GhostedCell>& p) {
  // The factors are averaged to the cell first.
  Field<Cell> helicity(patch.cells());
  for_each_row(patch.rows(), [&](int j) {
    const double per_dx = square(kCmPerKm) / patch.cell_dx(j);
    const double per_dy = square(kCmPerKm) / patch.dy();
    for (int i = 0, cols = patch.cols(); i < cols; ++i) {
      helicity(j, i) = at_cell(e.lon, j, i) * (p(j + 1, i) - p(j + 1, i + 2)) * per_dx -
                       at_cell(e.lat, j, i) * (p(j + 2, i + 1) - p(j, i + 1)) * per_dy;
    }
  });
  return helicity;
}

CellVector energy_weights(const FaceVector& b, const Mask<Cell>& mask) {
  const auto weights = [&](const auto& part) {
    return make_masked(
        mask, [&](int j, int i) { return square(kCmPerKm) * kCmPerKm / (4 * kPi) * at_cell(part, j, i); });
  };
  return {weights(b.lon), weights(b.lat)};
}

CellVector helicity_weights(const EdgeVector& a) {
  const auto weights = [&](const auto& part) {
    return make_field<Cell>(part.cells(),
                            [&](int j, int i) { return 2 * square(square(kCmPerKm)) * at_cell(part, j, i); });
  };
  return {weights(a.lon), weights(a.lat)};
}

double total(const Patch& patch, const Field<Cell>& density) {
  return square(kCmPerKm) * integrate(patch, density);
}

CornerVector perpendicular_velocity(const ElectricField& e, const CornerVector& b, const Mask<Corner>& mask) {
  const Shape cells = mask.cells();
  return make_corner_vector(cells, [&](int j, int i) {
    const Vec3 field = at(b, j, i);
    const bool inside =
        mask(j, i) != 0 && j > 0 && i > 0 && j < cells.rows && i < cells.cols && dot(field, field) > 0;
    return inside ? 1 / dot(field, field) * cross(at_corner(e, j, i), field) : Vec3{};
  });
}

}  // namespace poynting
