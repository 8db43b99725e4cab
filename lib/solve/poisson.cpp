#include "solve/poisson.hpp"

#include <numeric>

#include "base/angles.hpp"

namespace poynting {
namespace {

StencilRow stencil_row(double dx_below, double dx, double dx_above, double dy) {
  return {dx_below / (dx * dy * dy), dx_above / (dx * dy * dy), 0, 1 / (dx * dx)};
}

std::vector<StencilRow> inner_corner_stencil(const Patch& patch) {
  std::vector<StencilRow> stencil;
  for (int j = 1; j < patch.rows(); ++j) {
    stencil.push_back(stencil_row(patch.cell_dx(j - 1), patch.edge_dx(j), patch.cell_dx(j), patch.dy()));
  }
  return stencil;
}

std::vector<StencilRow> global_corner_stencil(const Patch& patch) {
  std::vector<StencilRow> stencil = inner_corner_stencil(patch);
  const double coupling = patch.cell_dx(0) / (patch.dy() * polar_cap_area(patch, 0));
  // A pole has one value, so every wavenumber but 0 must vanish there. An immense stiffness does that.
  const double stiffness = 1e60 * coupling;
  stencil.insert(stencil.begin(), {0, coupling, 0, stiffness});
  stencil.push_back({coupling, 0, 0, stiffness});
  return stencil;
}

double value_or_zero(const std::vector<double>& wall, int index) { return wall.empty() ? 0.0 : wall[index]; }

}  // namespace

Walls wall_values(const FaceVector& u) {
  const auto [rows, cols] = u.lat.cells();
  Walls walls{{u.lat.row(0), u.lat.row(0) + cols}, {u.lat.row(rows), u.lat.row(rows) + cols}, {}, {}};
  for (int j = 0; j < rows; ++j) {
    walls.east.push_back(u.lon(j, 0));
    walls.west.push_back(u.lon(j, cols));
  }
  return walls;
}

std::vector<StencilRow> cell_stencil(const Patch& patch, double shift) {
  std::vector<StencilRow> stencil;
  for (int j = 0; j < patch.rows(); ++j) {
    stencil.push_back(stencil_row(patch.edge_dx(j), patch.cell_dx(j), patch.edge_dx(j + 1), patch.dy()));
    stencil.back().loss = shift;
  }
  stencil.front().below = 0;
  stencil.back().above = 0;
  return stencil;
}

RowTransform cell_transform(const Patch& patch, Sides sides) {
  return {sides == Sides::Closed ? Ends::Wall : Ends::Periodic, patch.cols()};
}

CellSolver::CellSolver(const Patch& patch, Sides sides)
    : patch_(patch), sides_(sides), solver_(cell_stencil(patch), cell_transform(patch, sides)) {}

Field<GhostedCell> CellSolver::solve(Field<Cell> source, const Walls& gradient) const {
  require_shape(source.shape(), patch_.cells());
  const auto [rows, cols] = patch_.cells();
  const int walled_rows = sides_ == Sides::Closed ? rows : 0;
  // The known flux through each wall moves to the right-hand side.
  for (int i = 0; i < cols; ++i) {
    source(0, i) += value_or_zero(gradient.south, i) * patch_.edge_dx(0) / patch_.cell_area(0);
    source(rows - 1, i) -=
        value_or_zero(gradient.north, i) * patch_.edge_dx(rows) / patch_.cell_area(rows - 1);
  }
  for (int j = 0; j < walled_rows; ++j) {
    source(j, 0) += value_or_zero(gradient.east, j) / patch_.cell_dx(j);
    source(j, cols - 1) -= value_or_zero(gradient.west, j) / patch_.cell_dx(j);
  }
  Field<GhostedCell> result = with_ghosts(Field<Cell>(solver_.solve(source)), sides_);
  for (int i = 0; i < cols; ++i) {
    result(0, i + 1) -= value_or_zero(gradient.south, i) * patch_.dy();
    result(rows + 1, i + 1) += value_or_zero(gradient.north, i) * patch_.dy();
  }
  for (int j = 0; j < walled_rows; ++j) {
    result(j + 1, 0) -= value_or_zero(gradient.east, j) * patch_.cell_dx(j);
    result(j + 1, cols + 1) += value_or_zero(gradient.west, j) * patch_.cell_dx(j);
  }
  return result;
}

SeparableSolver inner_corner_solver(const Patch& patch, Ends ends) {
  std::vector<StencilRow> stencil = inner_corner_stencil(patch);
  const double south = std::exchange(stencil.front().below, 0);
  const double north = std::exchange(stencil.back().above, 0);
  if (ends == Ends::Zero) {
    stencil.front().loss += south;
    stencil.back().loss += north;
  } else if (ends == Ends::Mirror) {
    stencil.front().above += south;
    stencil.back().below += north;
  }
  return {stencil, RowTransform(ends, patch.cols() - 1)};
}

Field<Corner> CornerSolver::solve(const Field<InnerCorner>& source) const {
  const Field<InnerCorner> solution(solver_.solve(source));
  return solver_.transform().ends() == Ends::Zero ? with_zero_rim(solution) : with_copied_rim(solution);
}

double polar_cap_area(const Patch& patch, int j) { return patch.cell_dx(j) * patch.dy() / 4; }

GlobalCornerSolver::GlobalCornerSolver(const Patch& patch)
    : solver_(global_corner_stencil(patch), RowTransform(Ends::Periodic, patch.cols())) {}

Field<Corner> GlobalCornerSolver::solve(const Field<Corner>& source) const {
  const Image solution = solver_.solve(crop(source, {0, 0, solver_.shape()}));
  return make_field<Corner>(source.cells(), [&](int j, int i) {
    const bool on_pole = j == 0 || j == solution.rows() - 1;
    return solution(j, on_pole ? 0 : i % solution.cols()) - solution(0, 0);
  });
}

}  // namespace poynting
