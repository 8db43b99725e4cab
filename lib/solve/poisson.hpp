#pragma once

#include <variant>

#include "grid/interpolate.hpp"
#include "solve/blocks.hpp"

/// Solvers of laplacian(u) = source on the staggered grid, one for each kind of boundary.
namespace poynting {

/// A value for each edge on the four walls. An empty side counts as zeros.
struct Walls {
  std::vector<double> south;
  std::vector<double> north;
  std::vector<double> east;  ///< At column 0.
  std::vector<double> west;
};

/// The component of u across each wall, positive northward or westward.
Walls wall_values(const FaceVector& u);

/// The Laplacian on cells, less `shift` times the identity, with no flux through the north and south walls.
std::vector<StencilRow> cell_stencil(const Patch& patch, double shift = 0);
RowTransform cell_transform(const Patch& patch, Sides sides);

/// Unknowns on cells, with the gradient given on the walls. Periodic sides have no east or west wall.
class CellSolver {
 public:
  CellSolver(const Patch& patch, Sides sides);
  /// For the source times `factor`. The ghost cells of the result reproduce the given gradient.
  Field<GhostedCell> solve(const Field<Cell>& source, const Walls& gradient = {}, double factor = 1) const;

 private:
  Patch patch_;
  Sides sides_;
  std::variant<BlockSolver, SeparableSolver> solver_;
};

/// Unknowns on cells, with 0 in the ghost cells.
BlockSolver grounded_cell_solver(const Patch& patch);

/// The Laplacian on the interior corners, with the same condition on all four sides.
std::vector<StencilRow> inner_corner_stencil(const Patch& patch, Ends ends);
BlockSolver inner_corner_solver(const Patch& patch, Ends ends);
/// Gives the boundary of a field the values of its nearest interior corners.
void copy_boundary(Field<Corner>& field);

/// Unknowns on the interior corners. With Ends::Zero the boundary is 0, and else it copies its inner
/// neighbour.
class CornerSolver {
 public:
  CornerSolver(const Patch& patch, Ends ends) : solver_(inner_corner_solver(patch, ends)) {}
  /// For the source times `factor`.
  Field<Corner> solve(const Field<InnerCorner>& source, double factor = 1) const;

 private:
  BlockSolver solver_;
};

/// Unknowns on the corners of a whole sphere. The last column repeats the first, and a pole is one point,
/// whose cell is the cap that reaches to the first row of cell centres.
class GlobalCornerSolver {
 public:
  explicit GlobalCornerSolver(const Patch& patch);
  /// The source's last column is not read. On a pole, the mean of its row counts. The result is 0 on the
  /// south pole.
  Field<Corner> solve(const Field<Corner>& source) const;

 private:
  SeparableSolver solver_;
};

/// The area that one column has of the cap around the pole next to cell row j.
double polar_cap_area(const Patch& patch, int j);

}  // namespace poynting
