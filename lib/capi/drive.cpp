#include "capi/solver.hpp"
#include "drive/match.hpp"
#include "drive/nudge.hpp"

using namespace poynting;
using namespace poynting::capi;

namespace {

EdgeVector take_electric(const double* lon, const double* lat, Shape cells, const char* name) {
  return 1 / kVoltsPerCm *
         EdgeVector{take_finite<ThetaEdge>(lon, cells, name), take_finite<PhiEdge>(lat, cells, name)};
}

void give_electric(const EdgeVector& e, double* lon, double* lat) {
  give(e.lon, lon, kVoltsPerCm);
  give(e.lat, lat, kVoltsPerCm);
}

}  // namespace

poynting_status poynting_nudge(const poynting_solver* solver, const double* rate_r, double* e_lon,
                               double* e_lat) {
  return on(solver, [&](const Patch& patch) {
    const MagneticField rate =
        attainable_rate(patch, {{}, take_finite<Cell>(rate_r, patch.cells(), "rate_r")});
    give_electric(solver->planned<Decomposition>()->horizontal_field(rate.r, BoundaryField::FluxImbalance),
                  e_lon, e_lat);
  });
}

poynting_status poynting_nudge_rails(const poynting_solver* solver, const double* rate_lon,
                                     const double* rate_lat, const double* rate_r, double thickness,
                                     double* top_lon, double* top_lat, double* bottom_lon, double* bottom_lat,
                                     double* e_r) {
  return on(solver, [&](const Patch& patch) {
    const Shape cells = patch.cells();
    const MagneticField rate = attainable_rate(patch, {{take_finite<PhiEdge>(rate_lon, cells, "rate_lon"),
                                                        take_finite<ThetaEdge>(rate_lat, cells, "rate_lat")},
                                                       take_finite<Cell>(rate_r, cells, "rate_r")});
    const Rails rails = to_rails(solver->planned<Decomposition>()->field(rate, BoundaryField::FluxImbalance),
                                 within(thickness, 1e-9, 1e12, "thickness"));
    give_electric(rails.top, top_lon, top_lat);
    give_electric(rails.bottom, bottom_lon, bottom_lat);
    give(rails.radial, e_r, kVoltsPerCm);
  });
}

poynting_status poynting_match(const poynting_solver* solver, double* e_lon, double* e_lat,
                               const double* model_lon, const double* model_lat, double tolerance) {
  return on(solver, [&](const Patch& patch) {
    const EdgeVector e = take_electric(e_lon, e_lat, patch.cells(), "a component of E");
    const bool has_model = model_lon != nullptr || model_lat != nullptr;
    const Walls wanted =
        has_model
            ? boundary_of(take_electric(model_lon, model_lat, patch.cells(), "a component of the model"))
            : Walls{};
    const double rounding =
        within(tolerance, 0.0, 1e30, "tolerance") / kVoltsPerCm + 1e-11 * std::max(peak(e.lon), peak(e.lat));
    give_electric(e + matching_field(patch, *solver->planned<CellSolver>(Sides::Closed), boundary_of(e),
                                     wanted, rounding),
                  e_lon, e_lat);
  });
}
