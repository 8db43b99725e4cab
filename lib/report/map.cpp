#include "report/map.hpp"

#include <fmt/format.h>
#include "base/angles.hpp"

namespace poynting {
namespace {

constexpr double kMapLeft = 58;
constexpr double kMapTop = 42;
constexpr double kMapRight = 80;
constexpr double kMapBottom = 42;
constexpr double kWidestPreview = 560;
constexpr double kNarrowestMap = 120;
constexpr double kArrowSpacing = 16;
constexpr double kLongestArrow = 22;

Box map_box(const Frame& frame, double widest) {
  const double aspect = frame.cells().cols * frame.step_x() / (frame.cells().rows * frame.step_y());
  const auto side = [&](double wanted) { return std::floor(std::clamp(wanted, kNarrowestMap, widest)); };
  return {kMapLeft, kMapTop, side(widest * aspect), side(widest / aspect)};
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
  const double unit = flat ? 1000 : 1;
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
  for (const double tick : ticks_between(south, north, static_cast<int>(plot.height / 35) + 1)) {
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

void draw_arrows(Canvas& canvas, const Arrows& arrows, Box plot, double sheet_width) {
  const Shape tiles{static_cast<int>(plot.height / kArrowSpacing),
                    static_cast<int>(plot.width / kArrowSpacing)};
  std::vector<Path> paths;
  for (int j = 0; j < tiles.rows; ++j) {
    for (int i = 0; i < tiles.cols; ++i) {
      const Window tile = tile_of(arrows.lon.shape(), tiles, j, i);
      const double west = mean_in(arrows.lon, tile) / arrows.limit;
      const double north = mean_in(arrows.lat, tile) / arrows.limit;
      const double size = std::hypot(west, north);
      const double scale = kLongestArrow / std::max(size, 1.0);
      const Spot middle{plot.left + (i + 0.5) * plot.width / tiles.cols,
                        plot.bottom() - (j + 0.5) * plot.height / tiles.rows};
      if (size > 0.1) add_arrow(paths, middle, {scale * west, -scale * north});
    }
  }
  add_arrow(paths, {sheet_width - 6 - kLongestArrow / 2, 11.5}, {kLongestArrow, 0});
  canvas.lines(paths, {{}, 0.9});
  canvas.text({sheet_width - 10 - kLongestArrow, 11}, fmt::format("{:g} {}", arrows.limit, arrows.unit),
              Align::Right);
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
  const double in_column = kColumnWidth - kMapLeft - kMapRight;
  const double cells = std::max(frame.cells().cols, frame.cells().rows);
  const Box plot = map_box(frame, format ? in_column : std::clamp(2 * cells, in_column, kWidestPreview));
  const Spot size{std::max(plot.right() + kMapRight, kColumnWidth), plot.bottom() + kMapBottom};
  const auto canvas = format ? figure_canvas(*format, size) : preview_canvas(size);
  draw_values(*canvas, picture, plot, format ? 5 : 1);
  if (!picture.arrows.lon.empty()) draw_arrows(*canvas, picture.arrows, plot, size.x);
  draw_curves(*canvas, picture, plot);
  draw_map_axes(*canvas, frame, plot);
  draw_colour_bar(*canvas, picture, plot);
  canvas->text({4, 11}, picture.title, Align::Left);
  canvas->text({4, 27}, picture.when, Align::Left);
  return canvas->finish();
}

}  // namespace poynting
