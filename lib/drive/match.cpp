#include "drive/match.hpp"

#include "base/angles.hpp"
#include "base/error.hpp"
#include "grid/operators.hpp"

namespace poynting {
namespace {

struct Side {
  std::vector<double> Walls::*values;
  double length;  ///< Of one edge.
  double sense;   ///< +1 where the positive direction is counter-clockwise.
  int edges;
};

std::array<Side, 4> sides_of(const Patch& patch) {
  return {{{&Walls::south, patch.edge_dx(0), 1, patch.cols()},
           {&Walls::west, patch.dy(), 1, patch.rows()},
           {&Walls::north, patch.edge_dx(patch.rows()), -1, patch.cols()},
           {&Walls::east, patch.dy(), -1, patch.rows()}}};
}

}  // namespace

Walls boundary_of(const EdgeVector& e) { return wall_values({e.lat, e.lon}); }

double circulation(const Patch& patch, const Walls& boundary) {
  double sum = 0;
  for (const Side& side : sides_of(patch)) {
    for (const double value : boundary.*side.values) sum += side.sense * side.length * value;
  }
  return sum;
}

EdgeVector matching_field(const Patch& patch, const CellSolver& solver, const Walls& present,
                          const Walls& wanted, double rounding) {
  Walls change;
  double perimeter = 0;

  for (const Side& side : sides_of(patch)) {
    for (int k = 0; k < side.edges; ++k) {
      const double from = (present.*side.values)[k];
      const double to = (wanted.*side.values).empty() ? 0.0 : (wanted.*side.values)[k];
      (change.*side.values).push_back(to - from);
    }
    perimeter += side.edges * side.length;
  }
  const double mismatch = circulation(patch, change);
  if (!(std::abs(mismatch) <= rounding * perimeter)) {
    throw DataError(
        "no curl-free field can match the boundary: its circulation changes the net flux by {:.4g} Mx/s, and "
        "the "
        "wanted one by "
        "{:.4g} Mx/s, a mismatch of {:.4g} Mx/s; match to a model with the same change in flux, or compute E "
        "with "
        "pdfi.boundary=zero, which leaves that change out",
        -circulation(patch, present) * square(kCmPerKm), 0 - circulation(patch, wanted) * square(kCmPerKm),
        std::abs(mismatch) * square(kCmPerKm));
  }
  for (const Side& side : sides_of(patch)) {
    for (double& value : change.*side.values) value -= side.sense * mismatch / perimeter;
  }
  // With cE = -curl(u r^), E_lon = -du/dy and E_lat = du/dx.
  for (auto* wall : {&change.south, &change.north})
    std::transform(wall->begin(), wall->end(), wall->begin(), std::negate<>());
  return -curl_of_radial(patch, solver.solve(Field<Cell>(patch.cells(), 0), change));
}

}  // namespace poynting
