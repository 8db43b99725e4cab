#include "inversion/fluxes.hpp"

#include "base/angles.hpp"
#include "grid/operators.hpp"

namespace poynting {

Fluxes surface_fluxes(const Decomposition& decomposition, const EdgeVector& e, const MagneticField& b,
                      const Mask<Cell>& mask, RimField rim) {
  const Shape cells = mask.cells();
  // S_r = r^ . (cE x B) / 4 pi
  Field<Cell> energy = make_field<Cell>(
      cells, [&](int j, int i) { return radial_cross(e, b.h, j, i) * (kCmPerKm / (4 * kPi)); });
  // h_r = 2 r^ . (cE x A_P). Here the factors are averaged first.
  const EdgeVector a = curl_of_radial(decomposition.patch(), decomposition.poloidal(masked(b.r, mask), rim));
  Field<Cell> helicity = make_field<Cell>(cells, [&](int j, int i) {
    return 2 * square(kCmPerKm) *
           (at_cell(e.lon, j, i) * at_cell(a.lat, j, i) - at_cell(e.lat, j, i) * at_cell(a.lon, j, i));
  });
  return {masked(std::move(energy), mask), std::move(helicity)};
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
