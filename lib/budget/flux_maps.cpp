#include "budget/flux_maps.hpp"

#include "base/angles.hpp"
#include "simd/jobs.hpp"
#include "solve/open_reference.hpp"

namespace poynting {
namespace {

/// The integrals of the density and of its magnitude over the cells, with areas in cm^2.
std::array<double, 2> totals_over(const Patch& patch, const Field<Cell>& density, const Mask<Cell>& cells) {
  std::array<double, 2> totals{};
  for (int j = 0; j < patch.rows(); ++j) {
    std::array<double, 2> row{};
    simd::execute(simd::MaskedSumJob{density.row(j), cells.row(j), patch.cols(), &row});
    for (int k = 0; k < 2; ++k) totals[k] += square(kCmPerKm) * patch.cell_area(j) * row[k];
  }
  return totals;
}

}  // namespace

FluxMaps::FluxMaps(const Patch& patch, const Solution& solution, std::optional<double> winding_cut)
    : patch_(patch),
      solution_(solution),
      winding_cut_(winding_cut),
      b_(mean(solution.before, solution.after)) {}

const Field<GhostedCell>& FluxMaps::poloidal() const {
  return poloidal_ ? *poloidal_ : poloidal_.emplace(open_poloidal(patch_, masked(b_.r, mask())));
}

const FaceVector& FluxMaps::non_potential() const {
  return non_potential_ ? *non_potential_ : non_potential_.emplace(b_.h - open_potential_field(patch_, b_.r));
}

const Fluxes& FluxMaps::emergence() const {
  return emergence_ ? *emergence_
                    : emergence_.emplace(emergence_fluxes(patch_, solution_.e.h, b_, mask(), poloidal()));
}

const CellVector& FluxMaps::shared(CellVector (*compute)(const FluxMaps&)) const {
  if (!shared_.contains(compute)) shared_.emplace(compute, compute(*this));
  return shared_.at(compute);
}

const Field<Cell>* FluxMaps::density(const Total& total) const {
  if (!densities_.contains(&total))
    densities_.emplace(&total, total.density != nullptr ? total.density(*this) : nullptr);
  return densities_.at(&total).get();
}

RateTotals FluxMaps::totals(const Mask<Cell>& cells) const {
  RateTotals sums;
  for (const Total* total : all_totals()) {
    if (const Field<Cell>* map = density(*total)) sums[total] = totals_over(patch_, *map, cells)[0];
    if (sums.contains(total->part)) sums[total] = sums.at(total->whole) - sums.at(total->part);
  }
  return sums;
}

MagneticFlux magnetic_flux(const Patch& patch, const Field<Cell>& br, const Mask<Cell>& cells) {
  const auto [net, absolute] = totals_over(patch, br, cells);
  return {net, absolute};
}

}  // namespace poynting
