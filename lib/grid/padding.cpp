#include "grid/padding.hpp"

#include <utility>

namespace poynting {
namespace {

std::pair<int, int> pad_axis(int cells, int guess) {
  int total = 12 * ((cells + 2 * guess + cells % 2) / 12);
  if (total < cells) total += 12;
  const int low = (total - cells) / 2;
  return {low, total - cells - low};
}

}  // namespace

Padding choose_padding(Shape cells, int guess) {
  if (guess == 0) return {};
  const auto [south, north] = pad_axis(cells.rows, guess);
  const auto [east, west] = pad_axis(cells.cols, guess);
  return {south, north, east, west};
}

Image pad(const Image& image, Padding padding) {
  Image result(padding.around(image.shape()));
  for_each_row(result.rows(), [&](int j) {
    const int from = j - padding.south;
    double* out = result.row(j);
    if (from >= 0 && from < image.rows())
      out = std::copy_n(image.row(from), image.cols(), std::fill_n(out, padding.east, 0.0));
    std::fill(out, result.row(j + 1), 0.0);
  });
  return result;
}

}  // namespace poynting
