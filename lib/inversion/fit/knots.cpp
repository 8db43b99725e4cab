#include "inversion/fit/knots.hpp"

#include "grid/masks.hpp"

namespace poynting {

SplineAxis::SplineAxis(int pixels, double spacing) {
  for (int k = 0; k < pixels; ++k) {
    const double span = std::floor(k / spacing);
    while (static_cast<double>(starts.size()) <= span) starts.push_back(k);
    const double t = k / spacing - span;
    const double u = 1 - t;
    values.push_back(
        {u * u * u / 6, (4 - 3 * t * t * (1 + u)) / 6, (4 - 3 * u * u * (1 + t)) / 6, t * t * t / 6});
    slopes.push_back({-u * u / (2 * spacing), t * (3 * t - 4) / (2 * spacing),
                      u * (4 - 3 * u) / (2 * spacing), t * t / (2 * spacing)});
  }
  starts.push_back(pixels);
}

Knots::Knots(const Bitmap& pixels, double spacing_across, double spacing_up)
    : across(pixels.cols(), spacing_across),
      up(pixels.rows(), spacing_up),
      used_spans({up.spans(), across.spans()}, 0) {
  Bitmap used({up.spans() + 3, across.spans() + 3}, 0);
  for (int row = 0; row < up.spans(); ++row) {
    for (int col = 0; col < across.spans(); ++col) {
      for (int j = up.starts[row]; j < up.starts[row + 1]; ++j)
        used_spans(row, col) |=
            *std::max_element(pixels.row(j) + across.starts[col], pixels.row(j) + across.starts[col + 1]);
      for (int k = 0; k < 16; ++k) used(row + k / 4, col + k % 4) |= used_spans(row, col);
    }
  }
  used = dilate(used, 1);
  numbers = Array<int>(used.shape());
  std::transform(used.begin(), used.end(), numbers.begin(),
                 [&](std::uint8_t is_used) { return is_used != 0 ? count++ : -1; });
}

}  // namespace poynting
