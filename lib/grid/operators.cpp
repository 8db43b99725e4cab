#include "grid/operators.hpp"

namespace poynting {
namespace {

void set_difference(double* out, int count, double factor, const double* a, const double* b) {
  for (int i = 0; i < count; ++i) out[i] = factor * (a[i] - b[i]);
}

/// The flux of (across, up) out of each cell, over the cell's area.
Field<Cell> outflow(const Patch& patch, const Field<PhiEdge>& across, double sign,
                    const Field<ThetaEdge>& up) {
  require_shape(across.cells(), patch.cells());
  require_shape(up.cells(), patch.cells());
  return make_field<Cell>(patch.cells(), [&, sign](int j, int i) {
    return (patch.dy() * (across(j, i + 1) - across(j, i)) +
            sign * (patch.edge_dx(j + 1) * up(j + 1, i) - patch.edge_dx(j) * up(j, i))) /
           patch.cell_area(j);
  });
}

/// The same for the dual cell around each interior corner.
Field<InnerCorner> outflow(const Patch& patch, const Field<ThetaEdge>& across, double sign,
                           const Field<PhiEdge>& up) {
  require_shape(across.cells(), patch.cells());
  require_shape(up.cells(), patch.cells());
  return make_field<InnerCorner>(patch.cells(), [&, sign](int j, int i) {
    return (patch.dy() * (across(j + 1, i + 1) - across(j + 1, i)) +
            sign * (patch.cell_dx(j + 1) * up(j + 1, i + 1) - patch.cell_dx(j) * up(j, i + 1))) /
           (patch.edge_dx(j + 1) * patch.dy());
  });
}

}  // namespace

EdgeVector gradient(const Patch& patch, const Field<Corner>& psi) {
  require_shape(psi.cells(), patch.cells());
  std::vector<double> per_dx(psi.rows());
  for (int j = 0; j < psi.rows(); ++j) per_dx[j] = patch.edge_dx(j) == 0 ? 0 : 1 / patch.edge_dx(j);
  return {make_field<ThetaEdge>(patch.cells(),
                                [&](int j, int i) { return (psi(j, i + 1) - psi(j, i)) * per_dx[j]; }),
          make_field<PhiEdge>(patch.cells(),
                              [&](int j, int i) { return (psi(j + 1, i) - psi(j, i)) / patch.dy(); })};
}

FaceVector gradient(const Patch& patch, const Field<GhostedCell>& psi) {
  require_shape(psi.cells(), patch.cells());
  return {make_field<PhiEdge>(
              patch.cells(),
              [&](int j, int i) { return (psi(j + 1, i + 1) - psi(j + 1, i)) / patch.cell_dx(j); }),
          make_field<ThetaEdge>(
              patch.cells(), [&](int j, int i) { return (psi(j + 1, i + 1) - psi(j, i + 1)) / patch.dy(); })};
}

FaceVector curl_of_radial(const Patch& patch, const Field<Corner>& psi) {
  return cross_radial(gradient(patch, psi));
}

EdgeVector curl_of_radial(const Patch& patch, const Field<GhostedCell>& psi, double factor) {
  require_shape(psi.cells(), patch.cells());
  EdgeVector u{Field<ThetaEdge>(patch.cells()), Field<PhiEdge>(patch.cells())};
  for_each_row(patch.rows() + 1, [&](int j) {
    const double* above = psi.row(j + 1);
    set_difference(u.lon.row(j), patch.cols(), factor / patch.dy(), above + 1, psi.row(j) + 1);
    if (j < patch.rows())
      set_difference(u.lat.row(j), patch.cols() + 1, factor / patch.cell_dx(j), above, above + 1);
  });
  return u;
}

void subtract_gradient(const Patch& patch, const Field<Corner>& psi, EdgeVector& u) {
  require_shape(psi.cells(), patch.cells());
  const auto subtract = [](double* out, int count, double factor, const double* a, const double* b) {
    for (int i = 0; i < count; ++i) out[i] -= factor * (a[i] - b[i]);
  };
  for_each_row(psi.rows(), [&](int j) {
    const double* row = psi.row(j);
    if (patch.edge_dx(j) != 0) subtract(u.lon.row(j), patch.cols(), 1 / patch.edge_dx(j), row + 1, row);
    if (j < patch.rows()) subtract(u.lat.row(j), psi.cols(), 1 / patch.dy(), psi.row(j + 1), row);
  });
}

Field<InnerCorner> divergence(const Patch& patch, const EdgeVector& u) {
  return outflow(patch, u.lon, 1, u.lat);
}
Field<Cell> divergence(const Patch& patch, const FaceVector& u) { return outflow(patch, u.lon, 1, u.lat); }

// r^ . curl(u) = div(u x r^), and u x r^ = (u_lat, -u_lon).
Field<InnerCorner> radial_curl(const Patch& patch, const FaceVector& u) {
  return outflow(patch, u.lat, -1, u.lon);
}
Field<Cell> radial_curl(const Patch& patch, const EdgeVector& u) { return outflow(patch, u.lat, -1, u.lon); }

Field<InnerCorner> laplacian(const Patch& patch, const Field<Corner>& psi) {
  return divergence(patch, gradient(patch, psi));
}

Field<Cell> laplacian(const Patch& patch, const Field<GhostedCell>& psi) {
  return divergence(patch, gradient(patch, psi));
}

}  // namespace poynting
