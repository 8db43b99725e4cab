#pragma once

#include <optional>

#include "fits/time.hpp"
#include "report/canvas.hpp"
#include "report/history.hpp"

/// Quantities against time, and how they are drawn.
namespace poynting {

struct ChartPoint {
  Time time;
  double value = 0;
  double error = 0;  ///< Half the height of its band.
};

struct Curve {
  std::string name;                           ///< For the legend. May be empty.
  std::vector<std::vector<ChartPoint>> runs;  ///< The curve is broken between them.
  int colour = 0;                             ///< A place in the list of colours.
  bool faint = false;
};
inline constexpr int kCurveColours = 8;

struct Chart {
  std::string quantity;
  std::string unit;
  std::vector<Curve> curves;
};

struct TimeAxis {
  Period whole;
  std::vector<Period> gaps = {};
  std::vector<Period> near_limb = {};
  std::vector<Time> left_out = {};
  std::vector<Flare> flares = {};
  std::vector<Period> failures = {};
};

/// Charts above each other.
struct ChartFigure {
  std::string name;  ///< For its file.
  std::string title;
  TimeAxis axis;
  std::vector<Chart> panels;
  std::string subject = {};  ///< The line above the title, such as "AR 11158, by fit".
  std::string table = {};    ///< The file that holds its numbers.
};

/// Where the ends of the time axis are on the canvas.
inline constexpr double kChartLeft = 62;
inline constexpr double kChartRight = kColumnWidth - 20;

/// The bytes of a file.
std::string draw_figure(const ChartFigure& figure, FigureFormat format);

struct TimeTick {
  Time time;
  std::string label;
};
/// Up to six round times in UTC.
std::vector<TimeTick> time_ticks(Period period);

}  // namespace poynting
