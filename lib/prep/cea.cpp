#include "prep/cea.hpp"

#include <cel.h>

#include "base/angles.hpp"
#include "base/error.hpp"

namespace poynting {
namespace {

/// WCSLIB's projection, between pixels and (longitude from the reference, latitude) in degrees.
class Projection {
 public:
  explicit Projection(const CeaImage& image) : image_(image) {
    celini(&cel_);
    std::copy_n("CEA", 4, cel_.prj.code);
    cel_.prj.pv[1] = 1;
    cel_.ref[0] = 0;
    cel_.ref[1] = image.y.crval;
    if (celset(&cel_) == 0) return;
    celfree(&cel_);
    throw DataError("no CEA projection has its centre at latitude {}; correct CRVAL2", image.y.crval);
  }
  ~Projection() { celfree(&cel_); }
  Projection(const Projection&) = delete;
  Projection& operator=(const Projection&) = delete;

  Point to_sky(Point pixel) {
    const double x = image_.x.at(pixel.x + 1);
    const double y = image_.y.at(pixel.y + 1) - image_.y.crval;
    Point native;
    Point sky;
    int status = 0;
    if (celx2s(&cel_, 1, 1, 1, 1, &x, &y, &native.x, &native.y, &sky.x, &sky.y, &status) != 0) {
      throw DataError("the CEA image reaches past a pole of its projection; correct CDELT2 and CRPIX2");
    }
    return {degrees_between(0, sky.x), sky.y};
  }

  Point to_pixel(Point sky) {
    Point native;
    Point plane;
    int status = 0;
    cels2x(&cel_, 1, 1, 1, 1, &sky.x, &sky.y, &native.x, &native.y, &plane.x, &plane.y, &status);
    return {plane.x / image_.x.cdelt + image_.x.crpix - 1, plane.y / image_.y.cdelt + image_.y.crpix - 1};
  }

 private:
  CeaImage image_;
  celprm cel_{};
};

template <class T, class Function>
Array<T> project_each(const CeaImage& image, Shape shape, Function value_at) {
  Array<T> result(shape);
  for_each_row(shape.rows, [&](int j) {
    Projection projection(image);
    for (int i = 0; i < shape.cols; ++i) result(j, i) = value_at(projection, j, i);
  });
  return result;
}

}  // namespace

Frame covering_frame(const CeaImage& image, double meridian, double radius) {
  Projection projection(image);
  double reach = 0;
  double south = 90;
  double north = -90;
  const double right = image.shape.cols - 0.5;
  const double top = image.shape.rows - 0.5;
  // On each side, the extremes of both coordinates lie at its ends or on the reference meridian.
  for (const double x : {-0.5, std::clamp(image.x.crpix - 1, -0.5, right), right}) {
    for (const double y : {-0.5, top}) {
      const Point sky = projection.to_sky({x, y});
      reach = std::max(reach, std::abs(sky.x));
      south = std::min(south, sky.y);
      north = std::max(north, sky.y);
    }
  }
  const auto steps = [](double degrees) { return static_cast<int>(std::ceil(degrees / kCgemStep - 1e-3)); };
  const double origin = image.y.at(std::round(image.y.crpix));
  const int below = steps(origin - south);
  const int above = steps(north - origin);
  return cgem_frame({below + above + 1, 2 * steps(reach) + 1}, meridian,
                    origin + 0.5 * (above - below) * kCgemStep, radius);
}

Mapping cea_mapping(const CeaImage& image, const Frame& frame) {
  const auto direction_of = [](Projection& projection, double j, double i) {
    const Point sky = projection.to_sky({i, j});
    return direction(sky.x * kDegree, sky.y * kDegree);
  };
  const auto pixel_of = [&](Projection& projection, int j, int i) {
    return projection.to_pixel({(i - 0.5 * frame.cells().cols) * frame.step_x(), frame.y(j)});
  };
  return {project_each<Vec3>(image, image.shape, direction_of), corner_directions(frame),
          project_each<Point>(image, Corner::shape(frame.cells()), pixel_of)};
}

}  // namespace poynting
