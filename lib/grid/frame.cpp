#include "grid/frame.hpp"

#include "base/angles.hpp"

namespace poynting {
namespace {

/// Rounds to 2^-32 of a row, after which adding whole and half rows is exact.
double quantise(double rows) { return std::round(rows * 0x1p32) * 0x1p-32; }

double middle_pixel(int count) { return 0.5 * (count + 1); }

}  // namespace

Frame::Frame(Geometry geometry, Shape image, Shape extra, Axis x, Axis y, double radius)
    : geometry_(geometry),
      cells_{image.rows - extra.rows, image.cols - extra.cols},
      centre_x_(x.at(middle_pixel(image.cols))),
      step_x_(x.cdelt),
      first_row_(quantise(y.crval / y.cdelt + (middle_pixel(image.rows) - y.crpix)) - 0.5 * cells_.rows),
      step_y_(y.cdelt),
      radius_(radius) {}

double Frame::col_at(double x) const {
  return 0.5 * cells_.cols +
         (geometry_ == Geometry::Spherical ? degrees_between(centre_x_, x) : x - centre_x_) / step_x_;
}

Axis Frame::x_axis(Shape extra) const { return {middle_pixel(cells_.cols + extra.cols), centre_x_, step_x_}; }

Axis Frame::y_axis(Shape extra, WcsStyle style) const {
  const double middle = middle_pixel(cells_.rows + extra.rows);
  const double centre_row = first_row_ + 0.5 * cells_.rows;
  if (style == WcsStyle::Jsoc) return {middle, centre_row * step_y_, step_y_};
  return {middle - centre_row, 0, step_y_};
}

Patch Frame::patch() const {
  if (geometry_ == Geometry::Cartesian) return Patch::cartesian(cells_, step_x_, step_y_);
  return Patch::spherical(cells_, y(0) * kDegree, step_y_ * kDegree, step_x_ * kDegree, radius_);
}

Frame Frame::padded(Padding padding) const {
  Frame result = *this;
  result.cells_ = padding.around(cells_);
  result.centre_x_ += 0.5 * (padding.west - padding.east) * step_x_;
  result.first_row_ -= padding.south;
  return result;
}

Frame Frame::unpadded(Padding padding) const {
  return padded({-padding.south, -padding.north, -padding.east, -padding.west});
}

Frame Frame::with_cells(Shape cells) const {
  Frame result = *this;
  result.cells_ = cells;
  result.step_x_ = step_x_ * cells_.cols / cells.cols;
  result.step_y_ = step_y_ * cells_.rows / cells.rows;
  result.first_row_ = quantise(first_row_ * cells.rows / cells_.rows);
  return result;
}

Frame Frame::midway_to(const Frame& other) const {
  Frame result = *this;
  result.centre_x_ += 0.5 * columns_to(other) * step_x_;
  result.step_x_ = 0.5 * (step_x_ + other.step_x_);
  result.step_y_ = 0.5 * (step_y_ + other.step_y_);
  result.first_row_ = quantise(0.5 * (first_row_ + other.first_row_));
  result.radius_ = 0.5 * (radius_ + other.radius_);
  return result;
}

bool Frame::same_rows(const Frame& other) const {
  constexpr double kSlack = 0.05;
  return geometry_ == other.geometry_ && cells_ == other.cells_ &&
         std::abs(y(0) - other.y(0)) <= kSlack * step_y_ &&
         std::abs(y(cells_.rows) - other.y(cells_.rows)) <= kSlack * step_y_ &&
         std::abs(step_x_ - other.step_x_) * cells_.cols <= kSlack * step_x_;
}

double Frame::columns_to(const Frame& other) const {
  const bool wraps = geometry_ == Geometry::Spherical;
  return (wraps ? degrees_between(centre_x_, other.centre_x_) : other.centre_x_ - centre_x_) / step_x_;
}

}  // namespace poynting
