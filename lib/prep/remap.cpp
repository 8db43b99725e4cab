#include "prep/remap.hpp"

#include "base/error.hpp"
#include "grid/spline.hpp"

namespace poynting {
namespace {

enum class Coverage : std::uint8_t { Data, Outside, Blank, Hidden };

/// The pixel lies on the image.
template <class Values>
auto nearest(const Values& values, Point pixel) {
  const Point from_edge{pixel.x + 0.5, pixel.y + 0.5};
  return values(static_cast<int>(from_edge.y), static_cast<int>(from_edge.x));
}

Array<Coverage> coverage_of(const Observation& observation, const PixelVector& b) {
  const Mapping& mapping = *observation.mapping;
  return make_array<Coverage>(mapping.corner_pixel.shape(), [&](int j, int i) {
    const Point pixel = mapping.corner_pixel(j, i);
    const Vec3 point = mapping.corner_direction(j, i);
    if (pixel.x < -0.5 || pixel.y < -0.5 || pixel.x + 0.5 >= b.r.cols() || pixel.y + 0.5 >= b.r.rows())
      return Coverage::Outside;
    if (std::isnan(pixel.x) || dot(observation.viewpoint.position() - point, point) <= 0)
      return Coverage::Hidden;
    const Vec3 field = nearest(b, pixel);
    return std::isfinite(field.x + field.y + field.z) ? Coverage::Data : Coverage::Blank;
  });
}

CornerVector lines_of_sight(const Array<Vec3>& corners, const Viewpoint& viewpoint,
                            const Array<Coverage>& coverage) {
  return make_corner_vector({corners.rows() - 1, corners.cols() - 1}, [&](int j, int i) {
    const Vec3 point = corners(j, i);
    return coverage(j, i) == Coverage::Data ? LocalAxes(point).to_local(viewpoint.sight(point)) : Vec3{};
  });
}

}  // namespace

Remapped remap(const Observation& observation, const PixelVector& b, const Image& doppler) {
  const Mapping& mapping = *observation.mapping;
  const Shape cells = observation.frame.cells();
  const Array<Coverage> coverage = coverage_of(observation, b);
  const auto count = [&](Coverage kind) {
    return static_cast<int>(std::count(coverage.begin(), coverage.end(), kind));
  };
  if (count(Coverage::Data) == 0) {
    throw DataError(
        "no part of the patch has data: it is blank, or wholly behind the limb; leave this time out");
  }
  const auto where_covered = [&](auto value_at) {
    return make_corner_vector(
        cells, [&](int j, int i) { return coverage(j, i) == Coverage::Data ? value_at(j, i) : Vec3{}; });
  };

  std::vector<Image> splines;
  for (const Image* image : {&b.lon, &b.lat, &b.r, &doppler}) {
    if (!image->empty()) splines.push_back(spline_coefficients(fill_gaps(*image), SplineDegree::Cubic));
  }
  Field<Corner> velocity(cells, 0);
  Remapped result{{}, count(Coverage::Blank), count(Coverage::Hidden)};
  result.snapshot.b = share(where_covered([&](int j, int i) {
    const Taps<4> y = cubic_taps(mapping.corner_pixel(j, i).y, b.r.rows());
    const Taps<4> x = cubic_taps(mapping.corner_pixel(j, i).x, b.r.cols());
    if (!doppler.empty())
      velocity(j, i) =
          std::isfinite(nearest(doppler, mapping.corner_pixel(j, i))) ? evaluate(splines[3], y, x) : NAN;
    return Vec3{evaluate(splines[0], y, x), evaluate(splines[1], y, x), evaluate(splines[2], y, x)};
  }));
  if (!doppler.empty()) result.snapshot.doppler = share(std::move(velocity));
  if (observation.has_observer) {
    result.snapshot.sight = share(lines_of_sight(mapping.corner_direction, observation.viewpoint, coverage));
    result.find_sight = [frame = observation.frame, viewpoint = observation.viewpoint,
                         covered = share(coverage)] {
      return lines_of_sight(corner_directions(frame), viewpoint, *covered);
    };
  } else {
    // Without a line of sight, only NaN can mark the corners that have no data.
    result.snapshot.b = share(make_corner_vector(cells, [&](int j, int i) {
      return coverage(j, i) == Coverage::Blank ? Vec3{NAN, NAN, NAN} : at(*result.snapshot.b, j, i);
    }));
  }
  if (!observation.b_error.r.empty()) {
    result.snapshot.b_error = share(where_covered([&](int j, int i) {
      const Vec3 error = nearest(observation.b_error, mapping.corner_pixel(j, i));
      return Vec3{finite_or_zero(error.x), finite_or_zero(error.y), finite_or_zero(error.z)};
    }));
  }
  return result;
}

}  // namespace poynting
