#include "grid/patch.hpp"

#include <array>

#include "base/angles.hpp"
#include "base/error.hpp"
#include "base/limits.hpp"

namespace poynting {
namespace {

/// A row is summed in order, so each addition waits for the one before. Several rows wait side by side.
template <class Function>
double integral_of(const Patch& patch, const Field<Cell>& field, Function function) {
  require_shape(field.shape(), patch.cells());
  constexpr int kRows = 4;
  double total = 0;
  for (int first = 0; first < field.rows(); first += kRows) {
    std::array<const double*, kRows> rows{};
    for (int k = 0; k < kRows; ++k) rows[k] = field.row(std::min(first + k, field.rows() - 1));
    std::array<double, kRows> sums{};
    for (int i = 0; i < field.cols(); ++i) {
      for (int k = 0; k < kRows; ++k) sums[k] += function(rows[k][i]);
    }
    for (int j = first; j < std::min(first + kRows, field.rows()); ++j)
      total += patch.cell_area(j) * sums[j - first];
  }
  return total;
}

}  // namespace

Patch::Patch(Shape cells, double south, double dlat, double dx, double dy, double curvature)
    : cells_(cells), south_(south), dlat_(dlat), equator_dx_(dx), dy_(dy), curvature_(curvature) {
  if (cells.rows < 1 || cells.cols < 1 || !std::isnormal(dx) || !std::isnormal(dy) || dx < 0 || dy < 0) {
    throw DataError("a grid needs at least one cell, and a positive spacing and radius");
  }
  // Headers round their steps, so a map that is meant to end on a pole misses it by a little.
  const double slack = 1e-4 * dlat;
  if (!(south >= -kPi / 2 - slack && latitude(cells.rows) <= kPi / 2 + slack)) {
    throw DataError("the grid runs from latitude {:.2f} to {:.2f} degrees, past a pole; use a smaller patch",
                    south / kDegree, latitude(cells.rows) / kDegree);
  }
  for (int j = 0; j <= cells.rows; ++j) {
    edge_dx_.push_back(std::abs(latitude(j)) >= kPi / 2 - slack ? 0.0 : dx * std::cos(latitude(j)));
    if (j < cells.rows) cell_dx_.push_back(dx * std::cos(latitude(j + 0.5)));
  }
}

Patch Patch::spherical(Shape cells, double south, double dlat, double dlon, double radius) {
  return {cells, south, dlat, radius * dlon, radius * dlat, 1 / radius};
}

Patch Patch::cartesian(Shape cells, double dx, double dy) { return {cells, 0, 0, dx, dy, 0}; }

bool Patch::is_full_circle() const {
  const double dlon = equator_dx_ * curvature_;
  return std::abs(cols() * dlon - 2 * kPi) < 0.01 * dlon;
}

Patch Patch::coarsened(Shape factor) const {
  return {{rows() / factor.rows, cols() / factor.cols},
          south_,
          dlat_ * factor.rows,
          equator_dx_ * factor.cols,
          dy_ * factor.rows,
          curvature_};
}

void require_solvable(Shape cells) {
  if (std::min(cells.rows, cells.cols) < limits::kSmallestCells) {
    throw DataError("a grid of {} x {} cells is too small to solve on; use at least {} cells each way",
                    cells.cols, cells.rows, limits::kSmallestCells);
  }
  if (std::max(cells.rows, cells.cols) > limits::kAxisLength ||
      std::cmp_greater(cells.size(), limits::kPixels)) {
    throw DataError("a grid of {} x {} cells is past the limit of {} a side and {} in all; use a smaller one",
                    cells.cols, cells.rows, limits::kAxisLength, limits::kPixels);
  }
}

double integrate(const Patch& patch, const Field<Cell>& field) {
  return integral_of(patch, field, std::identity());
}

double total_area(const Patch& patch) {
  double area = 0;
  for (int j = 0; j < patch.rows(); ++j) area += patch.cell_area(j) * patch.cols();
  return area;
}

double area_mean(const Patch& patch, const Field<Cell>& field) {
  return integrate(patch, field) / total_area(patch);
}

Field<Cell> without_mean(const Patch& patch, Field<Cell> field) {
  const double offset = area_mean(patch, field);
  for (double& value : field) value -= offset;
  return field;
}

double integrate_unsigned(const Patch& patch, const Field<Cell>& field) {
  return integral_of(patch, field, [](double value) { return std::abs(value); });
}

}  // namespace poynting
