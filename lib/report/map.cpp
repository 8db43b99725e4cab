#include "report/map.hpp"

#include <fmt/format.h>
#include "base/angles.hpp"

namespace poynting {
namespace {

constexpr double kLine = 16;
constexpr double kMapRight = 80;
constexpr double kMapBottom = 42;
constexpr double kWidestPreview = 560;
constexpr double kNarrowestMap = 120;
/// The sides of a bare map, in pixels. In between, it has a pixel for each cell.
constexpr double kShortestBareMap = 300;
constexpr double kLongestBareMap = 1000;

double aspect_of(const Frame& frame) {
  return frame.cells().cols * frame.step_x() / (frame.cells().rows * frame.step_y());
}

Box map_box(const Frame& frame, Spot corner, double widest) {
  const auto side = [&](double wanted) { return std::floor(std::clamp(wanted, kNarrowestMap, widest)); };
  return {corner.x, corner.y, side(widest * aspect_of(frame)), side(widest / aspect_of(frame))};
}

/// Degrees, or Mm on a flat grid.
double axis_unit(const Frame& frame) { return frame.geometry() == Geometry::Cartesian ? 1000 : 1; }

std::vector<double> latitude_ticks(const Frame& frame, double height) {
  return ticks_between(frame.y(0) / axis_unit(frame), frame.y(frame.cells().rows) / axis_unit(frame),
                       static_cast<int>(height / 35) + 1);
}

/// Room for the axis's name and its widest label. A lower map has no more digits than this one.
double left_margin(const Frame& frame, double height) {
  double widest = 0;
  for (const double tick : latitude_ticks(frame, height))
    widest = std::max(widest, width_of(ScaledUnit(1, "").label(tick)));
  return std::ceil(widest) + 28;
}

double mean_in(const Image& values, Window window) {
  double sum = 0;
  for (int j = window.row; j < window.row + window.shape.rows; ++j) {
    for (int i = window.col; i < window.col + window.shape.cols; ++i) sum += values(j, i);
  }
  return sum / static_cast<double>(window.shape.size());
}

/// The cells under one of so many equal tiles.
Window tile_of(Shape cells, Shape tiles, int j, int i) {
  const int row = j * cells.rows / tiles.rows;
  const int col = i * cells.cols / tiles.cols;
  return {row,
          col,
          {std::max((j + 1) * cells.rows / tiles.rows - row, 1),
           std::max((i + 1) * cells.cols / tiles.cols - col, 1)}};
}

void draw_values(Canvas& canvas, const MapPicture& picture, Box plot, int dots_per_pixel) {
  const Image& values = picture.values;
  const Shape dots{std::min(values.rows(), dots_per_pixel * static_cast<int>(plot.height)),
                   std::min(values.cols(), dots_per_pixel * static_cast<int>(plot.width))};
  const bool too_fine = values.rows() >= 2 * dots.rows || values.cols() >= 2 * dots.cols;
  const Image means = make_array(too_fine ? dots : Shape{}, [&](int j, int i) {
    return mean_in(values, tile_of(values.shape(), dots, j, i));
  });
  canvas.shade(plot, {too_fine ? means : values, picture.palette, picture.limit});
}

Path frame_around(Box box) {
  return Box{box.left - 0.5, box.top - 0.5, box.width + 1, box.height + 1}.outline();
}

void draw_map_axes(Canvas& canvas, const Frame& frame, Box plot) {
  const bool flat = frame.geometry() == Geometry::Cartesian;
  const double unit = axis_unit(frame);
  const ScaledUnit plain(1, "");
  std::vector<Path> marks{frame_around(plot)};
  const double east = frame.x(0) / unit;
  const double west = frame.x(frame.cells().cols) / unit;
  const double stride = !flat && west - east > 120 ? 60 : 1;  // Steps must divide a turn.
  for (const double count :
       ticks_between(east / stride, west / stride, static_cast<int>(plot.width / 45) + 1)) {
    const double tick = count * stride;
    const double label = flat || (tick >= 0 && tick <= 360) ? tick : wrap_degrees(tick);
    const double x = std::floor(plot.left + (tick - east) / (west - east) * plot.width) + 0.5;
    marks.push_back({{x, plot.bottom()}, {x, plot.bottom() + 4}});
    canvas.text({x, plot.bottom() + 13}, plain.label(label), Align::Centre);
  }
  const double south = frame.y(0) / unit;
  const double north = frame.y(frame.cells().rows) / unit;
  for (const double tick : latitude_ticks(frame, plot.height)) {
    const double y = std::floor(plot.bottom() - (tick - south) / (north - south) * plot.height) + 0.5;
    marks.push_back({{plot.left - 4, y}, {plot.left, y}});
    canvas.text({plot.left - 6, y}, plain.label(tick), Align::Right);
  }
  canvas.text({plot.left + 0.5 * plot.width, plot.bottom() + 31}, flat ? "x (Mm)" : "Longitude (degrees)",
              Align::Centre);
  canvas.text({9, plot.top + 0.5 * plot.height}, flat ? "y (Mm)" : "Latitude (degrees)", Align::Centre,
              Reading::Upward);
  canvas.lines(marks);
}

void draw_colour_bar(Canvas& canvas, const MapPicture& picture, Box plot) {
  const Box bar{plot.right() + 8, plot.top, 10, plot.height};
  canvas.shade(bar,
               {make_array({255, 1}, [](int j, int /*i*/) { return j / 127.0 - 1; }), picture.palette, 1});
  const ScaledUnit unit(picture.limit, picture.unit);
  std::vector<Path> marks{frame_around(bar)};
  for (const double fraction : {-1.0, -0.5, 0.0, 0.5, 1.0}) {
    const double y = std::floor(bar.top + (1 - fraction) / 2 * (bar.height - 1)) + 0.5;
    marks.push_back({{bar.right(), y}, {bar.right() + 3, y}});
    canvas.text({bar.right() + 5, y}, unit.label(fraction * picture.limit), Align::Left);
  }
  canvas.lines(marks);
  canvas.text({bar.right() + 53, bar.top + 0.5 * bar.height}, unit.name, Align::Centre, Reading::Upward);
}

void add_arrow(std::vector<Path>& paths, Spot middle, Spot length) {
  const Spot tip{middle.x + length.x / 2, middle.y + length.y / 2};
  const double head = std::min(0.4, 4 / std::hypot(length.x, length.y));
  const auto barb = [&](double side) {
    return Spot{tip.x - head * (length.x + side * length.y), tip.y - head * (length.y - side * length.x)};
  };
  paths.push_back({{tip.x - length.x, tip.y - length.y}, tip});
  paths.push_back({barb(0.5), tip, barb(-0.5)});
}

/// Of an arrow as long as the key, in pixels.
double key_length(const MapPicture& picture, Box plot) {
  return picture.arrows.length * plot.width / picture.values.cols();
}

Spot spot_at(const MapPicture& picture, Box plot, double col, double row) {
  return {plot.left + col / picture.values.cols() * plot.width,
          plot.bottom() - row / picture.values.rows() * plot.height};
}

/// No arrow is drawn longer than twice the key.
void draw_arrows(Canvas& canvas, const MapPicture& picture, Box plot) {
  const Arrows& arrows = picture.arrows;
  std::vector<Path> paths;
  for (const Arrow& arrow : arrows.list) {
    const double size = std::hypot(arrow.west, arrow.north) / arrows.limit;
    const double scale = key_length(picture, plot) / arrows.limit / std::max(size / 2, 1.0);
    if (size > 0.08)
      add_arrow(paths, spot_at(picture, plot, arrow.col, arrow.row),
                {scale * arrow.west, -scale * arrow.north});
  }
  if (!paths.empty()) canvas.lines(paths, {{}, 0.8});
}

void draw_layers(Canvas& canvas, const MapPicture& picture, Box plot, int dots_per_pixel) {
  draw_values(canvas, picture, plot, dots_per_pixel);
  if (picture.br != nullptr) {
    canvas.contour(plot, *picture.br, picture.br_level, kPositivePen);
    canvas.contour(plot, *picture.br, -picture.br_level, kNegativePen);
  }
  draw_arrows(canvas, picture, plot);
  if (picture.areas == nullptr) return;
  for (const AreaOutline& area : *picture.areas) canvas.contour(plot, area.inside, 0.5, kAreaPen);
}

/// Above each area, or else just inside it.
void draw_area_names(Canvas& canvas, const MapPicture& picture, Box plot) {
  for (const AreaOutline& area : *picture.areas) {
    const std::vector<std::string> lines = wrapped(area.name, plot.width - 4);
    Spot spot = spot_at(picture, plot, area.col, area.row);
    spot.y = std::max(spot.y + 7 - kLine * static_cast<double>(lines.size()), plot.top + 9);
    for (const std::string& line : lines) {
      const double half = width_of(line) / 2;
      const double x = std::max(std::min(spot.x, plot.right() - half - 2), plot.left + half + 2);
      canvas.fill(Box{x - half, spot.y - 7, 2 * half, 14}.outline(), {1, 1, 1}, 0.7);
      canvas.text({x, std::exchange(spot.y, spot.y + kLine)}, line, Align::Centre);
    }
  }
}

/// A line that explains the arrows or the contours.
void draw_key(Canvas& canvas, const MapPicture& picture, Box plot, double y) {
  double x = 4;
  const auto entry = [&](const std::vector<Path>& sample, double length, Pen pen, const std::string& text) {
    canvas.lines(sample, pen);
    canvas.text({x + length + 4, y}, text, Align::Left);
    x += length + width_of(text) + 16;
  };
  if (!picture.arrows.unit.empty()) {
    const double length = key_length(picture, plot);
    std::vector<Path> arrow;
    add_arrow(arrow, {x + length / 2, y}, {length, 0});
    entry(arrow, length, {{}, 0.8}, fmt::format("{:g} {}", picture.arrows.limit, picture.arrows.unit));
  }
  if (picture.br == nullptr) return;
  for (const auto& [sign, pen] : {std::pair("+", kPositivePen), {"−", kNegativePen}})
    entry({{{x, y}, {x + kLine, y}}}, kLine, {pen.colour, 1},
          fmt::format("Br = {}{:g} G", sign, picture.br_level));
}

/// A curve is broken where it leaves the map, or jumps across it.
void draw_curves(Canvas& canvas, const MapPicture& picture, Box plot) {
  for (const auto& curve : picture.curves) {
    std::vector<Path> runs(1);
    for (const auto& [col, row] : curve) {
      const double x = col / picture.values.cols();
      const double y = 1 - row / picture.values.rows();
      const Spot spot{plot.left + x * plot.width, plot.top + y * plot.height};
      const bool inside = std::min(x, y) >= 0 && std::max(x, y) <= 1;
      if (!runs.back().empty() && (!inside || std::abs(spot.x - runs.back().back().x) > 0.4 * plot.width))
        runs.emplace_back();
      if (inside) runs.back().push_back(spot);
    }
    canvas.lines(runs);
  }
}

}  // namespace

std::string draw_map(const Frame& frame, const MapPicture& picture, std::optional<FigureFormat> format) {
  std::vector<std::string> heading = wrapped(picture.when, kColumnWidth - 8);
  heading.push_back(picture.title);
  const bool has_key = !picture.arrows.unit.empty() || picture.br != nullptr;
  const double top = 10 + kLine * static_cast<double>(heading.size() + (has_key ? 1 : 0));
  const auto box_at = [&](double left) {
    const double in_column = kColumnWidth - left - kMapRight;
    const double cells = std::max(frame.cells().cols, frame.cells().rows);
    return map_box(frame, {left, top}, format ? in_column : std::clamp(2 * cells, in_column, kWidestPreview));
  };
  const Box plot = box_at(left_margin(frame, box_at(0).height));
  const Spot size{std::max(plot.right() + kMapRight, kColumnWidth), plot.bottom() + kMapBottom};
  const auto canvas = format ? figure_canvas(*format, size) : preview_canvas(size);
  draw_layers(*canvas, picture, plot, format ? 5 : 1);
  if (picture.areas != nullptr) draw_area_names(*canvas, picture, plot);
  draw_curves(*canvas, picture, plot);
  draw_map_axes(*canvas, frame, plot);
  draw_colour_bar(*canvas, picture, plot);
  double y = 11;
  for (const std::string& line : heading) canvas->text({4, std::exchange(y, y + kLine)}, line, Align::Left);
  draw_key(*canvas, picture, plot, y);
  return canvas->finish();
}

std::string draw_bare_map(const Frame& frame, const MapPicture& picture) {
  const Shape cells = frame.cells();
  const double longer = std::max(cells.cols, cells.rows);
  const double zoom =
      longer > kLongestBareMap ? kLongestBareMap / longer : std::ceil(kShortestBareMap / longer);
  const double height = std::round(cells.cols * zoom / aspect_of(frame));
  const Box plot{0, 0, std::max(std::round(cells.cols * zoom), 1.0),
                 std::clamp(height, 1.0, 2 * kLongestBareMap)};
  const auto canvas = preview_canvas({plot.width, plot.height});
  draw_layers(*canvas, picture, plot, 1);
  return canvas->finish();
}

}  // namespace poynting
