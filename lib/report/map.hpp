#pragma once

#include <optional>
#include <string>

#include "grid/field.hpp"
#include "grid/frame.hpp"
#include "report/canvas.hpp"

namespace poynting {

struct Arrows {
  Field<Cell> lon;
  Field<Cell> lat;
  std::string unit = {};
  double limit = 1;  ///< The size that the longest arrow stands for.
};

struct MapPicture {
  std::string title;
  std::string when;
  std::string unit;
  Palette palette = Palette::BlueRed;
  double limit = 1;  ///< The colours run from minus this to this.
  Field<Cell> values;
  Arrows arrows = {};  ///< May be empty.
  /// Drawn over the map, through points given as (column, row) of its corners.
  std::vector<std::vector<std::pair<double, double>>> curves = {};
};

/// The bytes of a file, with north up and west to the right. Without a format, it is a PNG for the page.
std::string draw_map(const Frame& frame, const MapPicture& picture, std::optional<FigureFormat> format = {});

}  // namespace poynting
