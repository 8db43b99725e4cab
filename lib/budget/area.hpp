#pragma once

#include <array>
#include <optional>
#include <vector>

#include "grid/frame.hpp"

namespace poynting {

/// In the units of the maps' axes: degrees on a sphere, km on a flat grid.
struct MapPoint {
  double x = 0;
  double y = 0;
  bool operator==(const MapPoint&) const = default;
};

enum class Polarity { Positive, Negative };

/// On a sphere, its radius is an angle along the surface.
struct Circle {
  MapPoint centre;
  double radius = 0;
  bool operator==(const Circle&) const = default;
};

/// The cells whose centres meet all that is given. A centre on the border between two areas counts in one
/// alone.
struct Area {
  /// From east to west. Up to 360 degrees apart, they hold in any turn: both 350 to 10 and -10 to 10 cross 0.
  std::optional<std::array<double, 2>> lon = {};
  std::optional<std::array<double, 2>> lat = {};
  std::vector<MapPoint> polygon = {};
  std::optional<Polarity> polarity = {};
  std::optional<Circle> circle = {};
  bool operator==(const Area&) const = default;
};

/// Whether two sides that are no neighbours meet. If all corners could be in degrees, sides take the short
/// way round.
bool crosses_itself(const std::vector<MapPoint>& polygon);

/// The ends of a side whose longitudes are given 180 degrees or more apart, and which therefore goes the
/// other way round.
std::optional<std::array<MapPoint, 2>> long_side(const std::vector<MapPoint>& polygon);

/// Without regard to polarity. The area is first moved by `shift`.
Mask<Cell> cells_within(const Area& area, const Frame& frame, MapPoint shift);
/// Keeps the cells of the area's polarity. A cell with Br = 0 has neither.
Mask<Cell> of_polarity(const Area& area, Mask<Cell> cells, const Field<Cell>& br);

}  // namespace poynting
