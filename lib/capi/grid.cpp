#include "base/angles.hpp"
#include "base/limits.hpp"
#include "capi/solver.hpp"
#include "drive/downsample.hpp"
#include "grid/interpolate.hpp"
#include "grid/padding.hpp"

using namespace poynting;
using namespace poynting::capi;

namespace {

Shape checked_shape(int rows, int cols) {
  return {within(rows, 1, limits::kAxisLength + 1, "rows"), within(cols, 1, limits::kAxisLength + 1, "cols")};
}

[[noreturn]] void fail_location() {
  throw UsageError("the location must be POYNTING_CE, POYNTING_COE, POYNTING_TE or POYNTING_PE");
}

}  // namespace

poynting_status poynting_solver_create(const poynting_grid* grid, int threads, poynting_solver** solver) {
  const auto work = [&] {
    required(solver, "solver") = nullptr;
    const poynting_grid given = adopt(required(grid, "grid"), {}, "grid");
    const Shape cells = checked_shape(given.rows, given.cols);
    require_solvable(cells);
    Patch patch = given.radius == 0
                      ? Patch::cartesian(cells, given.dlon, given.dlat)
                      : Patch::spherical(cells, given.south * kDegree, given.dlat * kDegree,
                                         given.dlon * kDegree, within(given.radius, 1e-9, 1e15, "radius"));
    *solver = new poynting_solver{std::move(patch), within(threads, 1, limits::kThreads, "threads")};
  };
  return guarded(std::ref(work));
}

void poynting_solver_destroy(poynting_solver* solver) { delete solver; }

poynting_status poynting_choose_padding(int rows, int cols, int guess, int* padding) {
  const auto work = [&] {
    const Padding chosen =
        choose_padding(checked_shape(rows, cols), within(guess, limits::kPadGuess, "guess"));
    const std::array sides{chosen.south, chosen.north, chosen.east, chosen.west};
    std::copy(sides.begin(), sides.end(), &required(padding, "padding"));
  };
  return guarded(std::ref(work));
}

int poynting_default_pad_guess() { return kUsualPadGuess; }

poynting_status poynting_pad(int rows, int cols, const int* padding, const double* values, double* padded) {
  const auto work = [&] {
    const auto side = [&](int k) {
      return within((&required(padding, "padding"))[k], 0, limits::kAxisLength, "padding");
    };
    give(pad(take<Cell>(values, checked_shape(rows, cols), "values"), {side(0), side(1), side(2), side(3)}),
         padded);
  };
  return guarded(std::ref(work));
}

poynting_status poynting_stagger(const poynting_solver* solver, const double* corners,
                                 poynting_location where, double* values) {
  return on(solver, [&](const Patch& patch) {
    const Field<Corner> field = take<Corner>(corners, patch.cells(), "corners");
    if (where == POYNTING_CE) return give(to_cells(patch, field), values);
    if (where == POYNTING_TE) return give(to_theta_edges(field), values);
    if (where == POYNTING_PE) return give(to_phi_edges(field), values);
    if (where == POYNTING_COE) return give(field, values);
    fail_location();
  });
}

poynting_status poynting_downsample(const poynting_solver* solver, poynting_location where, int factor_lon,
                                    int factor_lat, const double* fine, double* coarse) {
  return on(solver, [&](const Patch& patch) {
    const Shape factor{factor_lat, factor_lon};
    if (where == POYNTING_CE)
      return give(downsample(patch, take<Cell>(fine, patch.cells(), "fine"), factor), coarse);
    if (where == POYNTING_TE)
      return give(downsample(take<ThetaEdge>(fine, patch.cells(), "fine"), factor), coarse);
    if (where == POYNTING_PE)
      return give(downsample(take<PhiEdge>(fine, patch.cells(), "fine"), factor), coarse);
    if (where == POYNTING_COE)
      return give(downsample(take<Corner>(fine, patch.cells(), "fine"), factor), coarse);
    fail_location();
  });
}
