#include "grid/smooth.hpp"

#include <numeric>
#include <vector>

namespace poynting {
namespace {

std::vector<double> gaussian(double sigma, int length) {
  const int reach = static_cast<int>(std::min<double>(3 * sigma + 0.5, length));
  std::vector<double> weights(2 * reach + 1, 1);
  for (int k = 1; k <= reach; ++k)
    weights[reach - k] = weights[reach + k] = std::exp(-0.5 * k * k / (sigma * sigma));
  const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= sum;
  return weights;
}

void add_scaled(double* sum, double weight, const double* values, int count) {
  for (int i = 0; i < count; ++i) sum[i] += weight * values[i];
}

}  // namespace

Image smoothed(const Image& image, Widths widths) {
  const std::vector<double> across = gaussian(widths.across, image.cols());
  const std::vector<double> up = gaussian(widths.up, image.rows());
  const int side = static_cast<int>(across.size() / 2);
  const int reach = static_cast<int>(up.size() / 2);
  Image result(image.shape(), 0);
  for_each_row(image.rows(), [&](int j) {
    std::vector<double> row(image.cols() + 2 * side, 0);
    for (int k = std::max(-reach, -j); k <= std::min(reach, image.rows() - 1 - j); ++k)
      add_scaled(row.data() + side, up[reach + k], image.row(j + k), image.cols());
    for (std::size_t k = 0; k < across.size(); ++k)
      add_scaled(result.row(j), across[k], row.data() + k, image.cols());
  });
  return result;
}

}  // namespace poynting
