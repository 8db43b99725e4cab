#include "prep/mapping.hpp"

#include "base/angles.hpp"

namespace poynting {

Array<Vec3> corner_directions(const Frame& frame) {
  const Shape shape = Corner::shape(frame.cells());
  std::vector<Vec3> on_equator(shape.cols);
  for (int i = 0; i < shape.cols; ++i)
    on_equator[i] = direction((i - 0.5 * frame.cells().cols) * frame.step_x() * kDegree, 0);
  std::vector<Vec3> on_meridian(shape.rows);
  for (int j = 0; j < shape.rows; ++j) on_meridian[j] = direction(0, frame.y(j) * kDegree);
  return make_array<Vec3>(shape, [&](int j, int i) {
    return on_meridian[j].x * on_equator[i] + Vec3{0, 0, on_meridian[j].z};
  });
}

Frame cgem_frame(Shape corners, double lon, double lat, double radius) {
  return {Geometry::Spherical,
          corners,
          Corner::kExtra,
          {0.5 * (corners.cols + 1), lon, kCgemStep},
          {0.5 * (corners.rows + 1), lat, kCgemStep},
          radius};
}

}  // namespace poynting
