#include "inversion/inductive.hpp"

#include <mutex>
#include <optional>

#include "grid/operators.hpp"
#include "inversion/checks.hpp"

namespace poynting {
namespace {

/// r^ . curl(B_h) on every corner of the sphere, but for the repeated last column.
Field<Corner> global_radial_curl(const Patch& patch, const FaceVector& bh) {
  const int rows = patch.rows();
  const int cols = patch.cols();
  return make_field<Corner>(patch.cells(), [&](int j, int i) {
    const double below = j > 0 ? patch.cell_dx(j - 1) * bh.lon(j - 1, i) : 0.0;
    const double above = j < rows ? patch.cell_dx(j) * bh.lon(j, i) : 0.0;
    if (j == 0 || j == rows) return (below - above) / polar_cap_area(patch, j == 0 ? 0 : rows - 1);
    const double sides = patch.dy() * (bh.lat(j, i % cols) - bh.lat(j, (i + cols - 1) % cols));
    return (sides + below - above) / (patch.edge_dx(j) * patch.dy());
  });
}

}  // namespace

/// Factored on first use, since callers that have only Br never need it.
struct Decomposition::Toroidal {
  std::mutex mutex;
  std::optional<CornerSolver> wedge;
  std::optional<GlobalCornerSolver> globe;
  std::optional<BlockSolver> grounded;
};

Decomposition::Decomposition(const Patch& patch)
    : patch_((require_solvable(patch.cells()), patch)),
      cells_(patch, patch.is_global() ? Sides::Periodic : Sides::Closed),
      corners_(std::make_shared<Toroidal>()) {}

Field<GhostedCell> Decomposition::poloidal(const Field<Cell>& br, BoundaryField boundary) const {
  Walls gradient;
  const double perimeter = patch_.cols() * (patch_.edge_dx(0) + patch_.edge_dx(patch_.rows()));
  if (boundary == BoundaryField::FluxImbalance && perimeter > 0) {
    const double outward = -integrate(patch_, br) / perimeter;  // By Gauss's theorem.
    gradient.south.assign(patch_.cols(), -outward);
    gradient.north.assign(patch_.cols(), outward);
  }
  Field<GhostedCell> p = cells_.solve(br, gradient, -1);
  require_poloidal(patch_, p, br);
  return p;
}

Field<GhostedCell> Decomposition::grounded_poloidal(const Field<Cell>& br) const {
  std::unique_lock lock(corners_->mutex);
  const BlockSolver& solver =
      corners_->grounded ? *corners_->grounded : corners_->grounded.emplace(grounded_cell_solver(patch_));
  lock.unlock();
  Field<GhostedCell> p(patch_.cells(), 0);
  const auto fill = [&](RowRange range, simd::Columns /*all*/, double* row, std::ptrdiff_t stride) {
    for (int j = range.first; j < range.end; ++j, row += stride)
      std::transform(br.row(j), br.row(j + 1), row, std::negate());
  };
  solver.solve(fill, {p.row(1) + 1, p.cols()});
  return p;
}

Field<GhostedCell> Decomposition::poloidal_slope(const FaceVector& bh) const {
  return cells_.solve(divergence(patch_, bh), wall_values(bh));
}

Field<Corner> Decomposition::toroidal(const FaceVector& bh, double factor) const {
  Toroidal& solvers = *corners_;
  {
    const std::lock_guard lock(solvers.mutex);
    if (patch_.is_global() && !solvers.globe) solvers.globe.emplace(patch_);
    if (!patch_.is_global() && !solvers.wedge) solvers.wedge.emplace(patch_, Ends::Zero);
  }
  if (solvers.globe) return solvers.globe->solve(-factor * global_radial_curl(patch_, bh));
  return solvers.wedge->solve(radial_curl(patch_, bh), -factor);
}

EdgeVector Decomposition::horizontal_field(const Field<Cell>& rate, BoundaryField boundary) const {
  return curl_of_radial(patch_, poloidal(rate, boundary), -1);  // cE_h = -curl(Pdot r^)
}

InductiveField Decomposition::field(const MagneticField& rate, BoundaryField boundary) const {
  ElectricField e{horizontal_field(rate.r, boundary), toroidal(rate.h, -1)};  // cE_r = -Tdot
  // c dE_h/dr = -curl(dPdot/dr r^) - cE_h / R
  EdgeVector de_dr = curl_of_radial(patch_, poloidal_slope(rate.h), -1);
  const auto less_curved = [curvature = patch_.curvature()](Image& slope, const Image& value) {
    slope.assign([&, curvature](int j, int i) { return slope(j, i) - curvature * value(j, i); });
  };
  less_curved(de_dr.lon, e.h.lon);
  less_curved(de_dr.lat, e.h.lat);
  return {std::move(e), std::move(de_dr)};
}

FaceVector horizontal_faraday_rate(const Patch& patch, const InductiveField& field) {
  // (1/r) d(r E_h)/dr x r^ - curl(E_r r^), in one pass
  const ElectricField& e = field.e;
  require_shape(e.r.cells(), patch.cells());
  const double curvature = patch.curvature();
  const double per_dy = 1 / patch.dy();
  FaceVector rate{Field<PhiEdge>(patch.cells()), Field<ThetaEdge>(patch.cells())};
  for_each_row(patch.rows() + 1, [&, curvature, per_dy](int j) {
    const int cols = patch.cols();
    for (int i = 0; j < patch.rows() && i <= cols; ++i)
      rate.lon(j, i) =
          curvature * e.h.lat(j, i) + field.de_dr.lat(j, i) - (e.r(j + 1, i) - e.r(j, i)) * per_dy;
    const double per_dx = patch.edge_dx(j) == 0 ? 0 : 1 / patch.edge_dx(j);
    for (int i = 0; i < cols; ++i)
      rate.lat(j, i) =
          (e.r(j, i + 1) - e.r(j, i)) * per_dx - (curvature * e.h.lon(j, i) + field.de_dr.lon(j, i));
  });
  return rate;
}

}  // namespace poynting
