#include "grid/interpolate.hpp"

#include "grid/from_corners.hpp"
#include "grid/padding.hpp"

namespace poynting {
namespace {

Image with_ring(const Image& inner, Sides sides) {
  Image result({inner.rows() + 2, inner.cols() + 2});
  const int last = inner.cols() - 1;
  for_each_row(result.rows(), [&](int j) {
    const double* from = inner.row(std::clamp(j - 1, 0, inner.rows() - 1));
    std::copy_n(from, inner.cols(), result.row(j) + 1);
    result(j, 0) = from[sides == Sides::Periodic ? last : 0];
    result(j, last + 2) = from[sides == Sides::Periodic ? 0 : last];
  });
  return result;
}

}  // namespace

Field<ThetaEdge> to_theta_edges(const Field<Corner>& field) {
  return make_field<ThetaEdge>(field.cells(), [&](int j, int i) { return at_theta_edge(field, j, i); });
}

Field<PhiEdge> to_phi_edges(const Field<Corner>& field) {
  return make_field<PhiEdge>(field.cells(), [&](int j, int i) { return at_phi_edge(field, j, i); });
}

Field<Cell> to_cells(const Patch& patch, const Field<Corner>& field) {
  require_shape(field.cells(), patch.cells());
  return make_field<Cell>(field.cells(), [&](int j, int i) { return at_cell(patch, field, j, i); });
}

FaceVector to_faces(const CornerPair& u) { return {to_phi_edges(u.lon), to_theta_edges(u.lat)}; }

MagneticField stagger(const Patch& patch, const CornerVector& b) {
  return {to_faces(b.h), to_cells(patch, b.r)};
}

Field<GhostedCell> with_ghosts(const Field<Cell>& field, Sides sides) {
  return Field<GhostedCell>(with_ring(field, sides));
}

}  // namespace poynting
