#include "inversion/faraday_step.hpp"

#include "grid/from_corners.hpp"
#include "grid/operators.hpp"

namespace poynting {
namespace {

/// In pixels. So far out, little of a region's flux is left. A wider fringe adds only noise.
constexpr int kDrivenFringe = 8;

bool touches(const Bitmap& corners, int j, int i) {
  return (corners(j, i) | corners(j + 1, i) | corners(j, i + 1) | corners(j + 1, i + 1)) != 0;
}

void clear_boundary(EdgeVector& e) {
  for (const int j : {0, e.lon.rows() - 1}) std::fill_n(e.lon.row(j), e.lon.cols(), 0);
  for (int j = 0; j < e.lat.rows(); ++j) e.lat(j, 0) = e.lat(j, e.lat.cols() - 1) = 0;
}

/// With E = 0 on the boundary, no net flux can be driven. The cells outside the mask make up for what the
/// fringe has added, so that those inside get just what PDFI would drive there.
void balance_outside(const Problem& problem, Field<Cell>& undriven) {
  const Patch& patch = problem.patch();
  const auto outside =
      make_field<Cell>(patch.cells(), [&](int j, int i) { return 1 - problem.masks.cell(j, i); });
  const double area = integrate(patch, outside);
  if (area > 0) undriven += (integrate(patch, problem.br_rate) - integrate(patch, undriven)) / area * outside;
}

}  // namespace

bool is_open(const Patch& patch, BoundaryField boundary) {
  return boundary != BoundaryField::Zero && !patch.is_global();
}

Field<GhostedCell> faraday_potential(const Decomposition& decomposition, const Field<Cell>& rate,
                                     BoundaryField boundary) {
  return is_open(decomposition.patch(), boundary) ? decomposition.grounded_poloidal(rate)
                                                  : decomposition.poloidal(rate, boundary);
}

Bitmap driven_corners(const Mask<Corner>& mask) {
  // Specks of noise get no fringe.
  Bitmap driven = dilate(erode(mask, 1), kDrivenFringe);
  driven.assign([&](int j, int i) { return driven(j, i) | mask(j, i); });
  return driven;
}

Mask<Corner> continue_past_data(const Mask<Corner>& mask, const Bitmap& has_data, Window window,
                                CornerPair& e) {
  Mask<Corner> continued(mask.cells(), 0);
  for (int j = window.row; j < window.row + window.shape.rows; ++j) {
    for (int i = window.col; i < window.col + window.shape.cols; ++i) {
      if (has_data(j - window.row, i - window.col) != 0 || mask(j, i) != 0) continue;
      Vec3 sum;
      int count = 0;
      for (int row = std::max(j - 1, 0); row < std::min(j + 2, mask.rows()); ++row) {
        for (int col = std::max(i - 1, 0); col < std::min(i + 2, mask.cols()); ++col) {
          if (mask(row, col) != 0) sum = sum + Vec3{e.lon(row, col), e.lat(row, col), 0};
          count += mask(row, col);
        }
      }
      if (count == 0) continue;
      e.lon(j, i) = sum.x / count;
      e.lat(j, i) = sum.y / count;
      continued(j, i) = 1;
    }
  }
  return continued;
}

void add_faraday_step(const Problem& problem, const Mask<Corner>& strong, const Mask<Corner>& continued,
                      BoundaryField boundary, EdgeVector& e) {
  const Patch& patch = problem.patch();
  if (boundary == BoundaryField::Zero) clear_boundary(e);
  const Bitmap driven = driven_corners(strong);
  Field<Cell> undriven = radial_curl(patch, e);
  undriven.assign([&](int j, int i) {
    if (problem.masks.cell(j, i) != 0) return undriven(j, i) + problem.br_rate(j, i);
    if (touches(continued, j, i)) return 0.0;
    if (!touches(driven, j, i)) return undriven(j, i);
    const double change =
        at_cell(patch, problem.mean.after.b->r, j, i) - at_cell(patch, problem.mean.before.b->r, j, i);
    return undriven(j, i) + change / problem.seconds;
  });
  if (boundary == BoundaryField::Zero) balance_outside(problem, undriven);
  e += curl_of_radial(patch, faraday_potential(problem.decomposition, undriven, boundary), -1);
}

Field<Cell> with_fringe(const Patch& patch, const EdgeVector& e, const Mask<Cell>& mask, Field<Cell> rate) {
  const Field<Cell> curl = radial_curl(patch, e);
  rate.assign([&](int j, int i) { return mask(j, i) != 0 ? rate(j, i) : -curl(j, i); });
  return rate;
}

}  // namespace poynting
