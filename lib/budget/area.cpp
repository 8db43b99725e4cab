#include "budget/area.hpp"

#include "base/angles.hpp"
#include "grid/sphere.hpp"

namespace poynting {
namespace {

using Polygon = std::vector<MapPoint>;

double nearest_turn(double longitude, double to) {
  return longitude + 360 * std::round((to - longitude) / 360);
}

/// With each corner in the turn that is nearest to the corner before it.
Polygon unwrapped(Polygon polygon, double near) {
  for (MapPoint& corner : polygon) near = corner.x = nearest_turn(corner.x, near);
  return polygon;
}

/// The same, with its middle in the turn that is nearest to this longitude.
Polygon placed_near(const Polygon& corners, double longitude) {
  Polygon polygon = unwrapped(corners, longitude);
  if (polygon.empty()) return polygon;
  const auto [east, west] =
      std::minmax_element(polygon.begin(), polygon.end(), [](MapPoint a, MapPoint b) { return a.x < b.x; });
  const double middle = 0.5 * (east->x + west->x);
  const double turns = nearest_turn(middle, longitude) - middle;
  for (MapPoint& corner : polygon) corner.x += turns;
  return polygon;
}

/// Positive if c lies to the left of the line from a to b.
double side_of(MapPoint a, MapPoint b, MapPoint c) {
  return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

bool sides_meet(MapPoint a, MapPoint b, MapPoint c, MapPoint d) {
  const auto overlap = [&](double MapPoint::*axis) {
    return std::max(a.*axis, b.*axis) >= std::min(c.*axis, d.*axis) &&
           std::max(c.*axis, d.*axis) >= std::min(a.*axis, b.*axis);
  };
  return overlap(&MapPoint::x) && overlap(&MapPoint::y) && side_of(a, b, c) * side_of(a, b, d) <= 0 &&
         side_of(c, d, a) * side_of(c, d, b) <= 0;
}

/// Where the sides cross the line at this y, in rising order.
std::vector<double> crossings(const Polygon& polygon, double y) {
  std::vector<double> found;
  for (std::size_t k = 0; k < polygon.size(); ++k) {
    // From south to north, so that two polygons get the same bits for a side that they share.
    const auto [low, high] = std::minmax(polygon[k], polygon[(k + 1) % polygon.size()],
                                         [](MapPoint a, MapPoint b) { return a.y < b.y; });
    if (low.y <= y && y < high.y) found.push_back(low.x + (y - low.y) / (high.y - low.y) * (high.x - low.x));
  }
  std::sort(found.begin(), found.end());
  return found;
}

bool is_between(double x, std::array<double, 2> limits, Geometry geometry) {
  auto [east, west] = limits;
  if (geometry == Geometry::Spherical && west - east <= 360) {
    if (west < east) west += 360;
    x = wrap_degrees(x, east);
  }
  return east <= x && x < west;
}

bool holds(const Circle& circle, MapPoint point, Geometry geometry) {
  if (geometry == Geometry::Cartesian)
    return std::hypot(point.x - circle.centre.x, point.y - circle.centre.y) < circle.radius;
  const Vec3 chord = direction(point.x * kDegree, point.y * kDegree) -
                     direction(circle.centre.x * kDegree, circle.centre.y * kDegree);
  return length(chord) < 2 * std::sin(std::min(circle.radius, 180.0) * kDegree / 2);
}

}  // namespace

bool crosses_itself(const Polygon& polygon) {
  const bool in_degrees = std::all_of(polygon.begin(), polygon.end(), [](MapPoint corner) {
    return std::abs(corner.x) <= 720 && std::abs(corner.y) <= 90;
  });
  Polygon corners = in_degrees ? unwrapped(polygon, 0) : polygon;
  corners.erase(std::unique(corners.begin(), corners.end()), corners.end());
  if (corners.size() > 1 && corners.front() == corners.back()) corners.pop_back();
  const std::size_t count = corners.size();
  for (std::size_t k = 0; k < count; ++k) {
    for (std::size_t n = k + 2; n < count - (k == 0 ? 1 : 0); ++n) {
      if (sides_meet(corners[k], corners[k + 1], corners[n], corners[(n + 1) % count])) return true;
    }
  }
  return false;
}

std::optional<std::array<MapPoint, 2>> long_side(const Polygon& polygon) {
  for (std::size_t k = 0; k < polygon.size(); ++k) {
    const MapPoint next = polygon[(k + 1) % polygon.size()];
    if (std::abs(next.x - polygon[k].x) >= 180) return std::array{polygon[k], next};
  }
  return {};
}

Mask<Cell> cells_within(const Area& area, const Frame& frame, MapPoint shift) {
  const Shape shape = frame.cells();
  const auto x_of = [&](int i) { return frame.x(i + 0.5) - shift.x; };
  const Polygon polygon = frame.geometry() == Geometry::Spherical
                              ? placed_near(area.polygon, x_of(shape.cols / 2))
                              : area.polygon;
  std::vector<std::uint8_t> columns(shape.cols);
  for (int i = 0; i < shape.cols; ++i)
    columns[i] = !area.lon || is_between(x_of(i), *area.lon, frame.geometry()) ? 1 : 0;
  Mask<Cell> cells(shape, 0);
  for (int j = 0; j < shape.rows; ++j) {
    const double y = frame.y(j + 0.5) - shift.y;
    if (area.lat && !is_between(y, *area.lat, Geometry::Cartesian)) continue;
    if (area.circle && std::abs(y - area.circle->centre.y) >= area.circle->radius) continue;
    std::copy(columns.begin(), columns.end(), cells.row(j));
    for (int i = 0; area.circle && i < shape.cols; ++i) {
      if (!holds(*area.circle, {x_of(i), y}, frame.geometry())) cells(j, i) = 0;
    }
    if (polygon.empty()) continue;
    const std::vector<double> sides = crossings(polygon, y);
    std::size_t passed = 0;
    for (int i = 0; i < shape.cols; ++i) {
      while (passed < sides.size() && sides[passed] <= x_of(i)) ++passed;
      if (passed % 2 == 0) cells(j, i) = 0;
    }
  }
  return cells;
}

Mask<Cell> of_polarity(const Area& area, Mask<Cell> cells, const Field<Cell>& br) {
  if (!area.polarity) return cells;
  const double sign = *area.polarity == Polarity::Positive ? 1 : -1;
  for (int j = 0; j < cells.rows(); ++j) {
    std::uint8_t* inside = cells.row(j);
    const double* field = br.row(j);
    for (int i = 0, cols = cells.cols(); i < cols; ++i) inside[i] = sign * field[i] > 0 ? inside[i] : 0;
  }
  return cells;
}

}  // namespace poynting
