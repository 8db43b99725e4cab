#include "base/angles.hpp"
#include "budget/flux_maps.hpp"
#include "grid/operators.hpp"

namespace poynting::totals {

constinit const Total kEnergy{
    .name = "energy",
    .unit = kErg,
    .title = "Energy",
    .meaning = "The energy, whose rate is SRTOT",
    .density = [](const FluxMaps& maps) { return borrowed(maps.solution().fluxes.energy); },
    .weights = [](const FluxMaps& maps, const Decomposition& /*decomposition*/,
                  BoundaryField /*boundary*/) { return energy_weights(maps.b().h, maps.mask()); },
    .symbol = "E"};

/// Welsch (2006): r^ . (cE x (B - B_P)) / 4 pi
constinit const Total kFreeEnergy{
    .name = "free_energy",
    .unit = kErg,
    .title = "Free energy",
    .meaning = "The free energy",
    .density =
        [](const FluxMaps& maps) {
          const FaceVector& b = maps.non_potential();
          const EdgeVector& e = maps.solution().e.h;
          return share(make_masked(
              maps.mask(), [&](int j, int i) { return radial_cross(e, b, j, i) * (kCmPerKm / (4 * kPi)); }));
        },
    .weights = [](const FluxMaps& maps, const Decomposition& /*decomposition*/,
                  BoundaryField /*boundary*/) { return energy_weights(maps.non_potential(), maps.mask()); },
    .symbol = "E"};

constinit const Total kEnergyEmergence{
    .name = "energy_emergence",
    .unit = kErg,
    .title = "Energy from emergence",
    .meaning = "The energy from emergence",
    .density = [](const FluxMaps& maps) {
      const auto& parts = maps.solution().parts;
      return borrowed(parts ? parts->energy_emergence : maps.emergence().energy);
    }};

constinit const Total kEnergyShear{.name = "energy_shear",
                                   .unit = kErg,
                                   .title = "Energy from shear",
                                   .meaning = "The energy from shear",
                                   .whole = &kEnergy,
                                   .part = &kEnergyEmergence};

}  // namespace poynting::totals
