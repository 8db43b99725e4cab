#include "budget/flux_maps.hpp"

#include "base/angles.hpp"
#include "grid/interpolate.hpp"
#include "grid/operators.hpp"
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

FluxMaps::FluxMaps(const Patch& patch, const Solution& solution)
    : patch_(patch),
      solution_(solution),
      b_(mean(solution.before, solution.after)),
      poloidal_(open_poloidal(patch, masked(b_.r, solution.masks.cell))),
      non_potential_(b_.h - open_potential_field(patch, b_.r)) {
  const EdgeVector& e = solution.e.h;
  const Mask<Cell>& mask = solution.masks.cell;
  const Field<Cell>& helicity = computed_[Rate::OpenHelicity] = helicity_flux(patch, e, poloidal_);
  // Welsch (2006): r^ . (cE x (B - B_P)) / 4 pi
  computed_[Rate::FreeEnergy] = make_masked(
      mask, [&](int j, int i) { return radial_cross(e, non_potential_, j, i) * (kCmPerKm / (4 * kPi)); });
  Fluxes rising = emergence_fluxes(patch, e, b_, mask, poloidal_);
  computed_[Rate::OpenEmergence] = std::move(rising.helicity);
  computed_[Rate::EnergyEmergence] = std::move(rising.energy);
  if (solution.parts)
    computed_[Rate::OpenTheta] = theta_flux(helicity, masked(b_.r, mask), open_scalar_potential(patch, e));
}

const Field<Cell>& FluxMaps::density(Rate rate) const {
  const auto& parts = solution_.parts;
  if (rate == Rate::Energy) return solution_.fluxes.energy;
  if (rate == Rate::Helicity) return solution_.fluxes.helicity;
  if (parts && rate == Rate::EnergyEmergence) return parts->energy_emergence;
  if (parts && rate == Rate::HelicityEmergence) return parts->helicity_emergence;
  if (parts && rate == Rate::HelicityTheta) return parts->helicity_theta;
  return computed_.at(rate);
}

RateTotals FluxMaps::totals(const Mask<Cell>& cells) const {
  std::vector<Rate> rates{Rate::Energy, Rate::Helicity};
  for (const auto& entry : computed_) rates.push_back(entry.first);
  if (solution_.parts) rates.insert(rates.end(), {Rate::HelicityEmergence, Rate::HelicityTheta});
  RateTotals sums;
  for (const Rate rate : rates) sums[rate] = totals_over(patch_, density(rate), cells)[0];
  sums[Rate::EnergyShear] = sums[Rate::Energy] - sums[Rate::EnergyEmergence];
  sums[Rate::OpenShear] = sums[Rate::OpenHelicity] - sums[Rate::OpenEmergence];
  if (solution_.parts) sums[Rate::HelicityShear] = sums[Rate::Helicity] - sums[Rate::HelicityEmergence];
  return sums;
}

CellVector FluxMaps::weights(Rate rate, const Mask<Cell>& cells, const Decomposition& decomposition,
                             BoundaryField boundary) const {
  const Mask<Cell>& mask = solution_.masks.cell;
  CellVector whole =
      kRateNames.at(rate).is_energy
          ? energy_weights(rate == Rate::Energy ? b_.h : non_potential_, mask)
          : helicity_weights(curl_of_radial(
                patch_, rate == Rate::OpenHelicity ? poloidal_
                                                   : decomposition.poloidal(masked(b_.r, mask), boundary)));
  return {masked(std::move(whole.lon), cells), masked(std::move(whole.lat), cells)};
}

MagneticFlux magnetic_flux(const Patch& patch, const Field<Cell>& br, const Mask<Cell>& cells) {
  const auto [net, absolute] = totals_over(patch, br, cells);
  return {net, absolute};
}

}  // namespace poynting
