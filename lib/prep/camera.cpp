#include "prep/camera.hpp"

#include <limits>

namespace poynting {
namespace {
constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
}

Camera::Camera(const CcdPointing& pointing, const Viewpoint& viewpoint)
    : viewpoint_(viewpoint), reference_pixel_(pointing.reference_pixel) {
  // Helioprojective angles are a longitude and a latitude about the direction to the Sun's centre.
  const LocalAxes sky(unit(viewpoint.position()));
  const auto from_sky = [&](Vec3 v) { return sky.from_local({v.y, v.z, -v.x}); };
  const LocalAxes plane(direction(pointing.reference_angle.x, pointing.reference_angle.y));
  forward_ = from_sky(plane.r);
  column_step_ = from_sky(plane.from_local({pointing.column_step.x, pointing.column_step.y, 0}));
  row_step_ = from_sky(plane.from_local({pointing.row_step.x, pointing.row_step.y, 0}));
  azimuth_x_ = from_sky(plane.from_local({pointing.azimuth_x.x, pointing.azimuth_x.y, 0}));
  azimuth_y_ = from_sky(plane.from_local({pointing.azimuth_y.x, pointing.azimuth_y.y, 0}));
  const double area = dot(cross(column_step_, row_step_), forward_);
  column_dual_ = 1 / area * cross(row_step_, forward_);
  row_dual_ = 1 / area * cross(forward_, column_step_);
}

Camera Camera::within(Window window) const {
  Camera result = *this;
  result.reference_pixel_.x -= window.col;
  result.reference_pixel_.y -= window.row;
  return result;
}

Vec3 Camera::direction_of(Point pixel) const {
  const Vec3 ray =
      forward_ + (pixel.x - reference_pixel_.x) * column_step_ + (pixel.y - reference_pixel_.y) * row_step_;
  const double per_square = 1 / dot(ray, ray);
  const Vec3 nearest = viewpoint_.position() - dot(viewpoint_.position(), ray) * per_square * ray;
  const double depth = 1 - dot(nearest, nearest);
  return depth > 0 ? nearest - std::sqrt(depth * per_square) * ray : Vec3{kNone, kNone, kNone};
}

Point Camera::pixel_of(Vec3 point) const {
  const Vec3 ray = point - viewpoint_.position();
  if (!(dot(ray, point) < 0)) return {kNone, kNone};
  const double scale = 1 / dot(ray, forward_);
  return {reference_pixel_.x + scale * dot(ray, column_dual_),
          reference_pixel_.y + scale * dot(ray, row_dual_)};
}

std::array<Vec3, 3> Camera::axes_at(Vec3 point) const {
  const Vec3 sight = viewpoint_.sight(point);
  const Vec3 across = azimuth_x_ - dot(azimuth_x_, sight) * sight;
  const Vec3 x = 1 / length(across) * across;
  const Vec3 y = cross(sight, x);
  return {x, dot(y, azimuth_y_) > 0 ? y : -1 * y, sight};
}

Window window_for(const Camera& camera, const Array<Vec3>& corners, Shape image) {
  constexpr double kMargin = 16;  // The cubic spline feels a boundary by a factor of 0.27 less each pixel.
  Point low{HUGE_VAL, HUGE_VAL};
  Point high{-HUGE_VAL, -HUGE_VAL};
  for (const Vec3 corner : corners) {
    const Point pixel = camera.pixel_of(corner);
    if (!(pixel.x >= -0.5 && pixel.y >= -0.5 && pixel.x < image.cols - 0.5 && pixel.y < image.rows - 0.5))
      continue;
    low = {std::min(low.x, pixel.x), std::min(low.y, pixel.y)};
    high = {std::max(high.x, pixel.x), std::max(high.y, pixel.y)};
  }
  if (low.x > high.x) return {};
  const int row = std::max(0, static_cast<int>(low.y - kMargin));
  const int col = std::max(0, static_cast<int>(low.x - kMargin));
  return {row,
          col,
          {std::min(image.rows, static_cast<int>(high.y + kMargin)) - row,
           std::min(image.cols, static_cast<int>(high.x + kMargin)) - col}};
}

Mapping ccd_mapping(const Camera& camera, Array<Vec3> corners, Shape image) {
  auto directions = make_array<Vec3>(image, [&](double j, double i) { return camera.direction_of({i, j}); });
  auto pixels =
      make_array<Point>(corners.shape(), [&](int j, int i) { return camera.pixel_of(corners(j, i)); });
  return {std::move(directions), std::move(corners), std::move(pixels)};
}

}  // namespace poynting
