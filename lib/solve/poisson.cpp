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

/// Beside a pole the rows are so short that a block's filters would lose digits.
std::variant<BlockSolver, SeparableSolver> cell_solver(const Patch& patch, Sides sides) {
  if (sides == Sides::Closed && !patch.touches_pole())
    return BlockSolver(cell_stencil(patch), cell_transform(patch, sides));
  return SeparableSolver(cell_stencil(patch), cell_transform(patch, sides));
}

void scale_row(const Image& image, int j, double factor, double* out) {
  std::transform(image.row(j), image.row(j + 1), out, [factor](double value) { return factor * value; });
}

/// Sets the outermost values to their inner neighbours times `factor`.
void copy_ring(Image& image, double factor = 1) {
  const int last = image.cols() - 1;
  for (int j = 1; j < image.rows() - 1; ++j) {
    image(j, 0) = factor * image(j, 1);
    image(j, last) = factor * image(j, last - 1);
  }
  scale_row(image, 1, factor, image.row(0));
  scale_row(image, image.rows() - 2, factor, image.row(image.rows() - 1));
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

BlockSolver grounded_cell_solver(const Patch& patch) {
  std::vector<StencilRow> stencil = cell_stencil(patch);
  const int last = patch.rows() - 1;
  stencil.front().loss += patch.edge_dx(0) / (patch.cell_area(0) * patch.dy());
  stencil.back().loss += patch.edge_dx(last + 1) / (patch.cell_area(last) * patch.dy());
  return {stencil, RowTransform(Ends::Zero, patch.cols())};
}

CellSolver::CellSolver(const Patch& patch, Sides sides)
    : patch_(patch), sides_(sides), solver_(cell_solver(patch, sides)) {}

Field<GhostedCell> CellSolver::solve(const Field<Cell>& source, const Walls& gradient, double factor) const {
  require_shape(source.shape(), patch_.cells());
  const int rows = patch_.rows();
  const int cols = patch_.cols();
  const int walled_rows = sides_ == Sides::Closed ? rows : 0;
  // The known flux through each wall moves to the right-hand side.
  const auto fill = [&](RowRange range, simd::Columns /*all*/, double* row, std::ptrdiff_t stride) {
    for (int j = range.first; j < range.end; ++j, row += stride) {
      scale_row(source, j, factor, row);
      for (int i = 0; j == 0 && i < cols; ++i)
        row[i] += value_or_zero(gradient.south, i) * patch_.edge_dx(0) / patch_.cell_area(0);
      for (int i = 0; j == rows - 1 && i < cols; ++i)
        row[i] -= value_or_zero(gradient.north, i) * patch_.edge_dx(rows) / patch_.cell_area(j);
      if (j >= walled_rows) continue;
      row[0] += value_or_zero(gradient.east, j) / patch_.cell_dx(j);
      row[cols - 1] -= value_or_zero(gradient.west, j) / patch_.cell_dx(j);
    }
  };
  Field<GhostedCell> result;
  if (const auto* blocks = std::get_if<BlockSolver>(&solver_)) {
    result = Field<GhostedCell>(patch_.cells());
    blocks->solve(fill, {result.row(1) + 1, result.cols()});
    copy_ring(result);
  } else {
    Image whole(source.shape());
    fill({0, rows}, {0, cols}, whole.data(), cols);
    result = with_ghosts(Field<Cell>(std::get<SeparableSolver>(solver_).solve(whole)), sides_);
  }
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

std::vector<StencilRow> inner_corner_stencil(const Patch& patch, Ends ends) {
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
  return stencil;
}

BlockSolver inner_corner_solver(const Patch& patch, Ends ends) {
  return {inner_corner_stencil(patch, ends), RowTransform(ends, patch.cols() - 1)};
}

void copy_boundary(Field<Corner>& field) { copy_ring(field); }

Field<Corner> CornerSolver::solve(const Field<InnerCorner>& source, double factor) const {
  require_shape(source.shape(), solver_.shape());
  Field<Corner> result(source.cells());
  const auto fill = [&](RowRange range, simd::Columns /*all*/, double* row, std::ptrdiff_t stride) {
    for (int j = range.first; j < range.end; ++j, row += stride) scale_row(source, j, factor, row);
  };
  solver_.solve(fill, {result.row(1) + 1, result.cols()});
  copy_ring(result, solver_.ends() == Ends::Zero ? 0 : 1);
  return result;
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
