#include "grid/smooth.hpp"

#include <array>
#include <cstring>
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

/// sums[i] = the sum over k of weights[k] values[i + k step].
void weigh(std::span<const double> weights, const double* values, std::ptrdiff_t step,
           std::span<double> sums) {
  const auto some = [&]<class Sum, std::size_t Count>(std::size_t first, std::array<Sum, Count> sum) {
    for (std::ptrdiff_t k = 0; k < std::ssize(weights); ++k) {
      const double* from = values + first + k * step;
      for (std::size_t i = 0; i < Count; ++i) {
        Sum value;
        std::memcpy(&value, from + i * sizeof(Sum) / sizeof(double), sizeof value);
        sum[i] += weights[k] * value;
      }
    }
    std::memcpy(&sums[first], &sum, sizeof sum);
  };
  using Pair = double __attribute__((vector_size(16)));  // Or the compiler would pair the terms of one sum.
  constexpr std::size_t kInRegisters = 16;
  std::size_t first = 0;
  for (; first + kInRegisters <= sums.size(); first += kInRegisters)
    some(first, std::array<Pair, kInRegisters / 2>{});
  for (; first < sums.size(); ++first) some(first, std::array<double, 1>{});
}

}  // namespace

Image smoothed(const Image& image, Widths widths) {
  const std::vector<double> across = gaussian(widths.across, image.cols());
  const std::vector<double> up = gaussian(widths.up, image.rows());
  const int side = static_cast<int>(across.size() / 2);
  const int reach = static_cast<int>(up.size() / 2);
  Image result(image.shape());
  for_each_row(image.rows(), [&](int j) {
    std::vector<double> row(image.cols() + 2 * side, 0);
    const int first = std::max(j - reach, 0);
    const int end = std::min(j + reach + 1, image.rows());
    weigh(std::span(up).subspan(first - j + reach, end - first), image.row(first), image.cols(),
          std::span(row).subspan(side, image.cols()));
    weigh(across, row.data(), 1, {result.row(j), result.row(j + 1)});
  });
  return result;
}

}  // namespace poynting
