#include "report/chart.hpp"

#include <array>

namespace poynting {
namespace {

constexpr double kPanelHeight = 150;
constexpr double kPanelGap = 10;
constexpr double kLegendLine = 16;
constexpr double kLegendKey = 22;
constexpr Colour kGapColour{0.84, 0.84, 0.84};
constexpr Colour kFailedColour{0.98, 0.75, 0.75};
constexpr Colour kLimbColour{1, 0.96, 0.84};
constexpr Pen kLeftOutPen{{0.75, 0, 0.1}, 2.5};
constexpr double kLeftOutLength = 9;
constexpr Pen kFlarePen{{0.58, 0.35, 0.75}, 0.7};
constexpr double kFlareLine = 13;
/// Black, then the colours of Okabe and Ito, which colour-blind eyes tell apart.
constexpr std::array<Colour, kCurveColours> kCurveColourList{{{0.1, 0.1, 0.1},
                                                              {0.84, 0.37, 0},
                                                              {0, 0.45, 0.70},
                                                              {0, 0.62, 0.45},
                                                              {0.80, 0.47, 0.65},
                                                              {0.90, 0.62, 0},
                                                              {0.34, 0.71, 0.91},
                                                              {0.55, 0.55, 0.55}}};

Pen pen_of(const Curve& curve) {
  return {kCurveColourList[curve.colour % kCurveColours], curve.faint ? 0.5 : 1.6};
}

struct LegendEntry {
  std::string name;
  Pen pen;
  Spot spot = {};
  bool upright = false;
  std::vector<std::string> lines = {};
};

/// Places the entries in lines from the height `top`.
std::vector<LegendEntry> legend_of(const ChartFigure& figure, double top) {
  std::vector<LegendEntry> entries;
  const auto add = [&](const std::string& name, Pen pen) {
    if (!name.empty() &&
        std::none_of(entries.begin(), entries.end(), [&](auto& entry) { return entry.name == name; }))
      entries.push_back({name, pen});
  };
  for (const Chart& panel : figure.panels) {
    for (const Curve& curve : panel.curves) add(curve.name, pen_of(curve));
  }
  if (!figure.axis.gaps.empty()) add("Gap", {kGapColour, 10});
  if (!figure.axis.failures.empty()) add("Failed record", {kFailedColour, 10});
  if (!figure.axis.near_limb.empty()) add("Beyond 60°", {kLimbColour, 10});
  if (!figure.axis.left_out.empty()) entries.push_back({"Record left out", kLeftOutPen, {}, true});
  if (!figure.axis.flares.empty()) entries.push_back({"Flare", kFlarePen, {}, true});
  Spot next{kChartLeft, top};
  for (LegendEntry& entry : entries) {
    entry.lines = wrapped(entry.name, kColumnWidth - kChartLeft - kLegendKey);
    const double width = kLegendKey + width_of(entry.name);
    if (next.x > kChartLeft && next.x + width > kColumnWidth) next = {kChartLeft, next.y + kLegendLine};
    entry.spot = next;
    next = {next.x + width + 12, next.y + kLegendLine * static_cast<double>(entry.lines.size() - 1)};
  }
  return entries;
}

double x_at(const TimeAxis& axis, Time time) {
  return std::lerp(kChartLeft, kChartRight,
                   (time - axis.whole.start) / std::max(axis.whole.end - axis.whole.start, 1e-6));
}

struct FlareLabel {
  double x;
  int line;  ///< Counted upward from the first panel.
  std::string text;
};

/// Where classes would overlap, they go to higher lines. If those are full too, the smaller flares keep only
/// their mark.
std::vector<FlareLabel> flare_labels(const TimeAxis& axis) {
  constexpr int kMostLines = 4;
  constexpr double kWidth = 2.9 * kFontSize;
  std::vector<Flare> flares = axis.flares;
  std::stable_sort(flares.begin(), flares.end(),
                   [](const Flare& a, const Flare& b) { return a.peak_flux > b.peak_flux; });
  std::vector<FlareLabel> labels;
  for (const Flare& flare : flares) {
    const double x = x_at(axis, flare.peak);
    for (int line = 0; line < kMostLines && !flare.goes_class.empty(); ++line) {
      const auto is_in_way = [&](const FlareLabel& other) {
        return other.line == line && std::abs(other.x - x) < kWidth;
      };
      if (std::any_of(labels.begin(), labels.end(), is_in_way)) continue;
      labels.push_back({x, line, flare.goes_class});
      break;
    }
  }
  return labels;
}

/// It holds 0 and every band.
std::pair<double, double> value_range(const Chart& chart) {
  double low = 0;
  double high = 0;
  for (const Curve& curve : chart.curves) {
    for (const auto& run : curve.runs) {
      for (const ChartPoint& point : run) {
        low = std::min(low, point.value - point.error);
        high = std::max(high, point.value + point.error);
      }
    }
  }
  const double margin = 0.06 * (high - low);
  return margin > 1e-300 && margin < 1e300
             ? std::pair(low < 0 ? low - margin : 0, high > 0 ? high + margin : 0)
             : std::pair(-1.0, 1.0);
}

template <class Place>
void draw_curve(Canvas& canvas, const Curve& curve, Place place) {
  std::vector<Path> paths;
  for (const auto& run : curve.runs) {
    const auto along = [&](double errors) {
      Path path;
      for (const ChartPoint& point : run)
        path.push_back(place(point.time, point.value + errors * point.error));
      // A lone point becomes a short dash.
      return run.size() == 1 ? Path{{path[0].x - 2, path[0].y}, {path[0].x + 2, path[0].y}} : path;
    };
    paths.push_back(along(0));
    if (std::none_of(run.begin(), run.end(), [](const ChartPoint& point) { return point.error > 0; }))
      continue;
    Path band = along(1);
    const Path lower = along(-1);
    band.insert(band.end(), lower.rbegin(), lower.rend());
    canvas.fill(band, pen_of(curve).colour, 0.18);
  }
  canvas.lines(paths, pen_of(curve));
}

void draw_panel(Canvas& canvas, const Chart& chart, const TimeAxis& axis, Box box) {
  for (const auto& [periods, colour] :
       {std::pair(&axis.near_limb, kLimbColour), {&axis.gaps, kGapColour}, {&axis.failures, kFailedColour}}) {
    for (const Period period : *periods) {
      const double x = x_at(axis, period.start);
      canvas.fill(Box{x, box.top, std::max(x_at(axis, period.end) - x, 1.0), box.height}.outline(), colour,
                  1);
    }
  }
  const std::pair<double, double> range = value_range(chart);
  const auto y_at = [&](double value) {
    return box.bottom() - box.height * (value - range.first) / (range.second - range.first);
  };
  const ScaledUnit unit(std::max(range.second, -range.first), chart.unit);
  std::vector<Path> marks{box.outline()};
  for (const double tick : ticks_between(range.first, range.second, 6)) {
    marks.push_back({{box.left, y_at(tick)}, {box.left + 4, y_at(tick)}});
    canvas.text({box.left - 4, y_at(tick)}, unit.label(tick), Align::Right);
  }
  for (const TimeTick& tick : time_ticks(axis.whole))
    marks.push_back({{x_at(axis, tick.time), box.bottom()}, {x_at(axis, tick.time), box.bottom() - 4}});
  canvas.lines({{{box.left, y_at(0)}, {box.right(), y_at(0)}}}, {{0.6, 0.6, 0.6}, 0.5});
  std::vector<Path> flares;
  for (const Flare& flare : axis.flares)
    flares.push_back({{x_at(axis, flare.peak), box.top}, {x_at(axis, flare.peak), box.bottom()}});
  if (!flares.empty()) canvas.lines(flares, kFlarePen);
  for (const Curve& curve : chart.curves)
    draw_curve(canvas, curve, [&](Time time, double value) { return Spot{x_at(axis, time), y_at(value)}; });
  canvas.lines(marks, {{}, 0.8});
  std::vector<Path> omitted;
  for (const Time time : axis.left_out)
    omitted.push_back({{x_at(axis, time), box.top}, {x_at(axis, time), box.top + kLeftOutLength}});
  if (!omitted.empty()) canvas.lines(omitted, kLeftOutPen);
  canvas.text({9, box.top + 0.5 * box.height},
              chart.quantity + (unit.name.empty() ? "" : " (" + unit.name + ")"), Align::Centre,
              Reading::Upward);
}

std::string tick_label(Time time, double step) {
  constexpr std::array kMonths{"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                               "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};
  const std::string iso = iso_time(time + (step < 60 ? 0.001 : 5));  // A leap second may lie before it.
  if (step >= 100 * kDaySeconds) return iso.substr(0, 7);
  if (step < 60) return iso.substr(11, 8);
  if (iso.substr(11, 5) != "00:00") return iso.substr(11, 5);
  return kMonths.at(std::stoi(iso.substr(5, 2)) - 1) + (" " + std::to_string(std::stoi(iso.substr(8, 2))));
}

}  // namespace

std::vector<TimeTick> time_ticks(Period period) {
  const double least = (period.end - period.start) / 5.99;
  double step = kDaySeconds * std::max(round_limit(least / kDaySeconds), 1.0);
  for (const double shorter :
       {43200, 21600, 10800, 7200, 3600, 1800, 900, 600, 300, 120, 60, 30, 10, 5, 2, 1}) {
    if (shorter >= (shorter < 60 ? 1.3 : 1) * least) step = shorter;
  }
  const Time midnight = parse_time(iso_time(period.start).substr(0, 10)).value_or(period.start);
  std::vector<TimeTick> ticks;
  for (Time time = midnight + step * std::ceil((period.start - midnight) / step); time <= period.end;
       time = time + step)
    ticks.push_back({time, tick_label(time, step)});
  return ticks;
}

std::string draw_figure(const ChartFigure& figure, FigureFormat format) {
  std::vector<std::string> heading = wrapped(figure.subject, kColumnWidth - kChartLeft);
  heading.push_back(figure.title);
  const double below_heading = 12 + kLegendLine * static_cast<double>(heading.size());
  const std::vector<LegendEntry> legend = legend_of(figure, below_heading);
  const std::vector<FlareLabel> flares = flare_labels(figure.axis);
  int flare_lines = 0;
  for (const FlareLabel& label : flares) flare_lines = std::max(flare_lines, label.line + 1);
  const double last_line =
      legend.empty()
          ? below_heading - kLegendLine
          : legend.back().spot.y + kLegendLine * static_cast<double>(legend.back().lines.size() - 1);
  const double top = last_line + 14 + flare_lines * kFlareLine;
  const double bottom =
      top + static_cast<double>(figure.panels.size()) * (kPanelHeight + kPanelGap) - kPanelGap;
  const auto canvas = figure_canvas(format, {kColumnWidth, bottom + 38});
  const auto write = [&](Spot spot, const std::vector<std::string>& lines) {
    for (const std::string& line : lines)
      canvas->text({spot.x, std::exchange(spot.y, spot.y + kLegendLine)}, line, Align::Left);
  };
  write({kChartLeft, 11}, heading);
  for (const auto& [name, pen, spot, upright, lines] : legend) {
    const double middle = spot.x + kLegendKey / 2;
    canvas->lines(
        {upright ? Path{{middle, spot.y - kLeftOutLength / 2}, {middle, spot.y + kLeftOutLength / 2}}
                 : Path{spot, {spot.x + kLegendKey - 5, spot.y}}},
        pen);
    write({spot.x + kLegendKey, spot.y}, lines);
  }
  for (const auto& [x, line, text] : flares)
    canvas->text({x, top - 7 - line * kFlareLine}, text, Align::Centre);
  Box box{kChartLeft, top, kChartRight - kChartLeft, kPanelHeight};
  for (const Chart& panel : figure.panels) {
    draw_panel(*canvas, panel, figure.axis, box);
    box.top += kPanelHeight + kPanelGap;
  }
  for (const TimeTick& tick : time_ticks(figure.axis.whole))
    canvas->text({x_at(figure.axis, tick.time), bottom + 11}, tick.label, Align::Centre);
  canvas->text({0.5 * (kChartLeft + kChartRight), bottom + 28},
               "Time (UTC), from " + iso_time(figure.axis.whole.start).substr(0, 16).replace(10, 1, " "),
               Align::Centre);
  return canvas->finish();
}

}  // namespace poynting
