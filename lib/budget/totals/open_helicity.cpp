#include "budget/flux_maps.hpp"
#include "grid/operators.hpp"
#include "solve/open_reference.hpp"

namespace poynting::totals {

/// Berger and Field (1984)
constinit const Total kOpenHelicity{
    .name = "helicity_open",
    .unit = kMaxwellSquared,
    .title = "Open helicity",
    .meaning = "The open helicity",
    .density =
        [](const FluxMaps& maps) {
          return share(helicity_flux(maps.patch(), maps.solution().e.h, maps.poloidal()));
        },
    .weights =
        [](const FluxMaps& maps, const Decomposition& /*decomposition*/, BoundaryField /*boundary*/) {
          return helicity_weights(curl_of_radial(maps.patch(), maps.poloidal()));
        },
    .symbol = "H"};

constinit const Total kOpenEmergence{
    .name = "helicity_open_emergence",
    .unit = kMaxwellSquared,
    .title = "Open helicity from emergence",
    .meaning = "The open helicity from emergence",
    .density = [](const FluxMaps& maps) { return borrowed(maps.emergence().helicity); }};

constinit const Total kOpenShear{.name = "helicity_open_shear",
                                 .unit = kMaxwellSquared,
                                 .title = "Open helicity from shear",
                                 .meaning = "The open helicity from shear",
                                 .whole = &kOpenHelicity,
                                 .part = &kOpenEmergence};

/// Pariat et al. (2005)
constinit const Total kOpenTheta{
    .name = "helicity_open_theta",
    .unit = kMaxwellSquared,
    .title = "Open Gθ",
    .meaning = "The open helicity by G_θ",
    .density = [](const FluxMaps& maps) -> Total::Density {
      if (!maps.solution().parts) return nullptr;
      return share(theta_flux(*maps.density(kOpenHelicity), masked(maps.b().r, maps.mask()),
                              open_scalar_potential(maps.patch(), maps.solution().e.h)));
    },
    .when = "`output.parts`"};

}  // namespace poynting::totals
