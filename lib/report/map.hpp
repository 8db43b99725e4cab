#pragma once

#include <optional>
#include <string>

#include "grid/field.hpp"
#include "grid/frame.hpp"
#include "report/canvas.hpp"

namespace poynting {

/// Places on a map are (column, row) of its corners.
struct Arrow {
  double col;
  double row;
  double west;
  double north;
};

struct Arrows {
  std::vector<Arrow> list = {};
  std::string unit = {};  ///< Empty if the map has no arrows.
  double limit = 1;       ///< The size that the key stands for.
  double length = 0;      ///< That of the key, in cells.
};

struct AreaOutline {
  std::string name;
  Field<Cell> inside;  ///< 1 or 0.
  /// The middle of its northern edge, where its name stands.
  double col = 0;
  double row = 0;
};

inline constexpr Pen kPositivePen{{0, 0, 0}, 0.5};
inline constexpr Pen kNegativePen{{0, 0.6, 0.25}, 0.5};
inline constexpr Pen kAreaPen{{0.9, 0, 0.7}, 1.3};

struct MapPicture {
  std::string title;
  std::string when;
  std::string unit;
  Palette palette = Palette::BlueRed;
  double limit = 1;  ///< The colours run from minus this to this.
  Field<Cell> values;
  Arrows arrows = {};
  /// Drawn over the map.
  std::vector<std::vector<std::pair<double, double>>> curves = {};
  const Field<Cell>* br = nullptr;  ///< If given, it gets contours at plus and minus `br_level`.
  double br_level = 0;
  const std::vector<AreaOutline>* areas = nullptr;
};

/// The bytes of a file, with north up and west to the right. Without a format, it is a PNG for the screen.
std::string draw_map(const Frame& frame, const MapPicture& picture, std::optional<FigureFormat> format = {});
/// A PNG of the map alone, without any text. The page draws the axes, so that they can follow a zoom.
std::string draw_bare_map(const Frame& frame, const MapPicture& picture);

}  // namespace poynting
