#include "report/map.hpp"

#include <fmt/format.h>

#include <array>

#include "report/canvas.hpp"

namespace poynting {
namespace {

constexpr int kWidest = 560;
constexpr int kTallest = 480;
constexpr int kNarrowest = 200;
constexpr int kLeft = 78;
constexpr int kTop = 52;
constexpr int kRight = 112;
constexpr int kBottom = 52;
constexpr int kArrowSpacing = 16;
constexpr double kLongestArrow = 26;

Window plot_area(const Frame& frame) {
  const double aspect = frame.cells().cols * frame.step_x() / (frame.cells().rows * frame.step_y());
  const auto side = [](double wanted, int most) {
    return static_cast<int>(std::clamp<double>(wanted, kNarrowest, most));
  };
  return {kTop, kLeft, {side(kWidest / aspect, kTallest), side(kTallest * aspect, kWidest)}};
}

/// The mean of the cells under a square of pixels, whose rows count from the top.
double mean_under(const Image& values, Shape plot, int row, int col, int side) {
  const auto span = [&](int first, int pixels, int cells) {
    const int low = first * cells / pixels;
    return std::pair(low, std::clamp((first + side) * cells / pixels, low + 1, cells));
  };
  const auto [south, north] = span(plot.rows - row - side, plot.rows, values.rows());
  const auto [east, west] = span(col, plot.cols, values.cols());
  double sum = 0;
  for (int j = south; j < north; ++j) {
    for (int i = east; i < west; ++i) sum += values(j, i);
  }
  return sum / ((north - south) * (west - east));
}

void draw_axes(Canvas& canvas, const Frame& frame, Window plot) {
  const bool flat = frame.geometry() == Geometry::Cartesian;
  const double unit = flat ? 1000 : 1;
  const double left = plot.col;
  const double bottom = plot.row + plot.shape.rows;
  const double east = frame.x(0) / unit;
  const double west = frame.x(frame.cells().cols) / unit;
  const double stride = !flat && west - east > 120 ? 60 : 1;  // Steps must divide a turn.
  for (const double count : ticks_between(east / stride, west / stride, plot.shape.cols / 60)) {
    const double tick = count * stride;
    const double label = flat || (tick >= 0 && tick <= 360) ? tick : tick - 360 * std::floor(tick / 360);
    const double x = std::floor(left + (tick - east) / (west - east) * plot.shape.cols) + 0.5;
    canvas.line({{x, bottom}, {x, bottom + 5}});
    canvas.text({x, bottom + 16}, fmt::format("{:g}", label), Align::Centre);
  }
  const double south = frame.y(0) / unit;
  const double north = frame.y(frame.cells().rows) / unit;
  for (const double tick : ticks_between(south, north, plot.shape.rows / 45)) {
    const double y = std::floor(bottom - (tick - south) / (north - south) * plot.shape.rows) + 0.5;
    canvas.line({{left - 5, y}, {left, y}});
    canvas.text({left - 8, y}, fmt::format("{:g}", tick), Align::Right);
  }
  canvas.text({left + 0.5 * plot.shape.cols, bottom + 38}, flat ? "x (Mm)" : "Longitude (degrees)",
              Align::Centre);
  canvas.text({14, bottom - 0.5 * plot.shape.rows}, flat ? "y (Mm)" : "Latitude (degrees)", Align::Centre,
              Reading::Upward);
  canvas.outline(plot);
}

std::string power_of_ten(int exponent) {
  const std::array<const char*, 10> digits{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string text = "10";
  for (const char c : std::to_string(exponent)) text += c == '-' ? "⁻" : digits[c - '0'];
  return text + " ";
}

void draw_colour_bar(Canvas& canvas, const MapPicture& picture, Window plot) {
  const Window bar{plot.row, plot.col + plot.shape.cols + 14, {plot.shape.rows, 16}};
  canvas.paint(
      bar, [&](int j, int /*i*/) { return colour_at(picture.palette, 1 - 2 * (j + 0.5) / bar.shape.rows); });
  canvas.outline(bar);
  const int decade = static_cast<int>(std::floor(std::log10(picture.limit) + 1e-9));
  const int exponent = decade < -1 || decade > 3 ? decade : 0;
  const double right = bar.col + bar.shape.cols;
  for (const double fraction : {-1.0, -0.5, 0.0, 0.5, 1.0}) {
    const double y = std::floor(bar.row + (1 - fraction) / 2 * (bar.shape.rows - 1)) + 0.5;
    canvas.line({{right, y}, {right + 5, y}});
    canvas.text({right + 8, y}, fmt::format("{:g}", fraction * picture.limit / std::pow(10.0, exponent)),
                Align::Left);
  }
  canvas.text({right + 66, bar.row + 0.5 * bar.shape.rows},
              (exponent != 0 ? power_of_ten(exponent) : "") + picture.unit, Align::Centre, Reading::Upward);
}

void draw_arrows(Canvas& canvas, const MapPicture& picture, Window plot) {
  const Arrows& arrows = picture.arrows;
  const int margin = kArrowSpacing / 2;
  for (int j = margin; j + kArrowSpacing + margin <= plot.shape.rows; j += kArrowSpacing) {
    for (int i = margin; i + kArrowSpacing + margin <= plot.shape.cols; i += kArrowSpacing) {
      const double west = mean_under(arrows.lon, plot.shape, j, i, kArrowSpacing) / arrows.limit;
      const double north = mean_under(arrows.lat, plot.shape, j, i, kArrowSpacing) / arrows.limit;
      const double size = std::hypot(west, north);
      const double scale = kLongestArrow / std::max(size, 1.0);
      if (size > 0.06)
        canvas.arrow({plot.col + i + 0.5 * kArrowSpacing, plot.row + j + 0.5 * kArrowSpacing},
                     {scale * west, -scale * north});
    }
  }
  const double right = plot.col + plot.shape.cols + kRight - 8;
  canvas.arrow({right - kLongestArrow / 2, 14.5}, {kLongestArrow, 0});
  canvas.text({right, 32}, fmt::format("{:g} {}", arrows.limit, picture.unit), Align::Right);
}

/// A curve is broken where it leaves the map, or jumps across it.
void draw_curves(Canvas& canvas, const MapPicture& picture, Window plot) {
  for (const auto& curve : picture.curves) {
    std::vector<Spot> run;
    for (const auto& [col, row] : curve) {
      const double x = col / picture.values.cols();
      const double y = 1 - row / picture.values.rows();
      const Spot spot{plot.col + x * plot.shape.cols, plot.row + y * plot.shape.rows};
      const bool inside = std::min(x, y) >= 0 && std::max(x, y) <= 1;
      if (!run.empty() && (!inside || std::abs(spot.x - run.back().x) > 0.4 * plot.shape.cols))
        canvas.line(std::exchange(run, {}));
      if (inside) run.push_back(spot);
    }
    if (!run.empty()) canvas.line(run);
  }
}

}  // namespace

std::string draw_map(const Frame& frame, const MapPicture& picture) {
  const Window plot = plot_area(frame);
  Canvas canvas({kTop + plot.shape.rows + kBottom, kLeft + plot.shape.cols + kRight});
  canvas.paint(plot, [&](int j, int i) {
    const double value = mean_under(picture.values, plot.shape, j, i, 1);
    return std::isnan(value) ? Colour{0.3, 0.3, 0.3} : colour_at(picture.palette, value / picture.limit);
  });
  if (!picture.arrows.lon.empty()) draw_arrows(canvas, picture, plot);
  draw_curves(canvas, picture, plot);
  draw_axes(canvas, frame, plot);
  draw_colour_bar(canvas, picture, plot);
  canvas.text({8, 14}, picture.title, Align::Left);
  canvas.text({8, 32}, picture.when, Align::Left);
  return canvas.png();
}

}  // namespace poynting
