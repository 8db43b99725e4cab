#include "clean/alignment.hpp"

#include "grid/spline.hpp"

namespace poynting {
namespace {

int nearest_pixel(double place) { return static_cast<int>(std::floor(place + 0.5)); }

}  // namespace

Window shared_window(Shape first, Shape second, PixelShift shift) {
  const auto range = [](int own, int other, double by) {
    const int start = std::max(0, static_cast<int>(std::ceil(-by)));
    return std::pair(start,
                     std::max(0, std::min(own, static_cast<int>(std::floor(other - 1 - by)) + 1) - start));
  };
  const auto [row, rows] = range(first.rows, second.rows, shift.rows);
  const auto [col, cols] = range(first.cols, second.cols, shift.cols);
  return {row, col, {rows, cols}};
}

Image shifted(const Image& image, Shape shape, PixelShift shift) {
  const bool whole = shift.rows == std::round(shift.rows) && shift.cols == std::round(shift.cols);
  const Image spline = whole ? Image() : spline_coefficients(fill_gaps(image), SplineDegree::Cubic);
  return make_array(shape, [&](int j, int i) -> double {
    const int row = nearest_pixel(j + shift.rows);
    const int col = nearest_pixel(i + shift.cols);
    if (row < 0 || col < 0 || row >= image.rows() || col >= image.cols()) return NAN;
    if (whole || std::isnan(image(row, col))) return image(row, col);
    return evaluate(spline, cubic_taps(j + shift.rows, image.rows()),
                    cubic_taps(i + shift.cols, image.cols()));
  });
}

Snapshot shifted(const Snapshot& snapshot, Shape corners, PixelShift shift) {
  const Bitmap present =
      make_array<std::uint8_t>(snapshot.b->r.shape(), [&](int j, int i) { return has_data(snapshot, j, i); });
  const Image marks = make_array(present.shape(), [&](int j, int i) { return present(j, i) != 0 ? 0 : NAN; });
  const Image moved_marks =
      shifted(marks, corners, {1.0 * nearest_pixel(shift.rows), 1.0 * nearest_pixel(shift.cols)});
  // As after remapping, zeros mark the corners without data where a line of sight can tell them from a field
  // of 0.
  const double nothing = snapshot.sight ? 0 : NAN;
  return map_components(snapshot, [&](const Field<Corner>& field) {
    Image values = shifted(make_array(field.shape(), [&](int j, int i) { return field(j, i) + marks(j, i); }),
                           corners, shift);
    values.assign([&](int j, int i) { return std::isnan(moved_marks(j, i)) ? nothing : values(j, i); });
    return Field<Corner>(std::move(values));
  });
}

}  // namespace poynting
