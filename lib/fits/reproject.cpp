#include "fits/reproject.hpp"

#include "base/angles.hpp"
#include "base/error.hpp"
#include "base/limits.hpp"
#include "grid/sphere.hpp"
#include "grid/spline.hpp"

namespace poynting {
namespace {

using Pair = SphereProjection::Pair;

/// In degrees, with longitudes counted from the map's middle.
struct Footprint {
  double east = 0;
  double west = 0;
  double south = 90;
  double north = -90;
};

Footprint footprint_of(const SphereProjection& projection, Shape shape, double meridian) {
  constexpr int kProbes = 64;
  Footprint reach;
  for (int j = 0; j <= kProbes; ++j) {
    for (int i = 0; i <= kProbes; ++i) {
      const auto place =
          projection.to_sphere({(shape.cols - 1.0) * i / kProbes, (shape.rows - 1.0) * j / kProbes});
      if (!place) continue;
      const double lon = degrees_between(meridian, (*place)[0]);
      reach = {std::min(reach.east, lon), std::max(reach.west, lon), std::min(reach.south, (*place)[1]),
               std::max(reach.north, (*place)[1])};
    }
  }
  return reach;
}

double degrees_apart(Pair a, Pair b) {
  return length(direction(a[0] * kDegree, a[1] * kDegree) - direction(b[0] * kDegree, b[1] * kDegree)) /
         kDegree;
}

PlateCarreeImage covering_grid(const SphereProjection& projection, Shape shape) {
  const Pair middle{0.5 * (shape.cols - 1), 0.5 * (shape.rows - 1)};
  const auto centre = projection.to_sphere(middle);
  const auto beside = projection.to_sphere({middle[0] + 1, middle[1]});
  const auto above = projection.to_sphere({middle[0], middle[1] + 1});
  if (!centre || !beside || !above)
    throw DataError("the middle of its image is not on the Sun; correct CRPIX and CDELT");
  // With three digits, the records of a series get the same grid.
  const double size = std::min(degrees_apart(*centre, *beside), degrees_apart(*centre, *above));
  const double step = std::stod(fmt::format("{:.2e}", std::max(size, 1e-9)));
  const Footprint reach = footprint_of(projection, shape, (*centre)[0]);
  const bool whole = reach.west - reach.east > 300 || std::max(-reach.south, reach.north) > 90 - 2 * step;
  const double first_row = std::floor(reach.south / step);
  const double half_width = std::ceil(std::max(-reach.east, reach.west) / step);
  const double rows =
      whole ? std::max(std::round(180 / step), 2.0) : std::ceil(reach.north / step) - first_row + 1;
  const double cols = whole ? 2 * rows : 2 * half_width + 1;
  if (std::max(rows, cols) > limits::kAxisLength || rows * cols > limits::kPixels)
    throw DataError(
        "on a Plate Carree grid it would have {:g} x {:g} pixels, which is past the limit; crop or bin it",
        cols, rows);
  Image values({static_cast<int>(rows), static_cast<int>(cols)});
  if (whole)
    return {std::move(values), {{0.5, 0, 180 / rows}, {0.5 * (rows + 1), 0, 180 / rows}}, Cell::kExtra};
  return {
      std::move(values), {{half_width + 1, (*centre)[0], step}, {1 - first_row, 0, step}}, Corner::kExtra};
}

}  // namespace

PlateCarreeImage reproject(const Image& values, const Header& header) {
  const SphereProjection projection(header);
  PlateCarreeImage result = covering_grid(projection, values.shape());
  const Image spline = spline_coefficients(fill_gaps(values), SplineDegree::Cubic);
  // A map of the whole sphere may fall a little short of its own seam and poles.
  const double slack = result.extra == Cell::kExtra ? 1 : 0.5;
  const auto value_at = [&](Pair pixel) {
    const double col = std::clamp(pixel[0], 0.0, values.cols() - 1.0);
    const double row = std::clamp(pixel[1], 0.0, values.rows() - 1.0);
    const bool known =
        std::max(std::abs(col - pixel[0]), std::abs(row - pixel[1])) <= slack &&
        !std::isnan(values(static_cast<int>(std::lround(row)), static_cast<int>(std::lround(col))));
    return known ? evaluate(spline, cubic_taps(row, values.rows()), cubic_taps(col, values.cols())) : NAN;
  };
  for (int j = 0; j < result.values.rows(); ++j) {
    throw_if_stopped();
    for (int i = 0; i < result.values.cols(); ++i) {
      const auto pixel = projection.to_pixel({result.axes.x.at(i + 1), result.axes.y.at(j + 1)});
      result.values(j, i) = pixel ? value_at(*pixel) : NAN;
    }
  }
  return result;
}

}  // namespace poynting
