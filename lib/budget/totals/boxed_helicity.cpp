#include "budget/flux_maps.hpp"
#include "grid/operators.hpp"

namespace poynting::totals {
namespace {

template <Field<Cell> FluxParts::*Map>
Total::Density stored_part(const FluxMaps& maps) {
  const auto& parts = maps.solution().parts;
  return parts ? borrowed(*parts.*Map) : nullptr;
}

}  // namespace

constinit const Total kHelicity{
    .name = "helicity",
    .unit = kMaxwellSquared,
    .title = "Boxed helicity (HMTOT)",
    .meaning = "The boxed helicity, whose rate is HMTOT",
    .density = [](const FluxMaps& maps) { return borrowed(maps.solution().fluxes.helicity); },
    .weights =
        [](const FluxMaps& maps, const Decomposition& decomposition, BoundaryField boundary) {
          return helicity_weights(curl_of_radial(
              maps.patch(), decomposition.poloidal(masked(maps.b().r, maps.mask()), boundary)));
        },
    .symbol = "H"};

constinit const Total kHelicityEmergence{.name = "helicity_emergence",
                                         .unit = kMaxwellSquared,
                                         .title = "Boxed helicity from emergence",
                                         .meaning = "The boxed helicity from emergence",
                                         .density = stored_part<&FluxParts::helicity_emergence>,
                                         .when = "`output.parts`"};

constinit const Total kHelicityShear{.name = "helicity_shear",
                                     .unit = kMaxwellSquared,
                                     .title = "Boxed helicity from shear",
                                     .meaning = "The boxed helicity from shear",
                                     .whole = &kHelicity,
                                     .part = &kHelicityEmergence,
                                     .when = "`output.parts`"};

constinit const Total kHelicityTheta{.name = "helicity_theta",
                                     .unit = kMaxwellSquared,
                                     .title = "Boxed Gθ",
                                     .meaning = "The boxed helicity by G_θ",
                                     .density = stored_part<&FluxParts::helicity_theta>,
                                     .when = "`output.parts`"};

}  // namespace poynting::totals
