#include "flct/tracker.hpp"

#include <numeric>

#include "base/angles.hpp"
#include "base/error.hpp"
#include "solve/fourier.hpp"

namespace poynting {
namespace {

/// What filtering both boxes does to their cross spectrum, along one axis.
double filter_gain(double cycles_per_pixel, const FlctOptions& options) {
  return options.low_pass > 0 ? std::exp(-2 * square(2 * cycles_per_pixel / options.low_pass)) : 1.0;
}

/// One Newton step from the peak's 3 x 3 neighbourhood.
Shift refine(const simd::CorrelationPeak& peak, const FlctOptions& options) {
  const Shift whole{static_cast<double>(peak.lag.col), static_cast<double>(peak.lag.row)};
  if (!peak.has_neighbours) return whole;
  const auto& c = peak.around;
  const double cx = (c[1][2] - c[1][0]) / 2;
  const double cy = (c[2][1] - c[0][1]) / 2;
  const double cxx = c[1][2] + c[1][0] - 2 * c[1][1];
  const double cyy = c[2][1] + c[0][1] - 2 * c[1][1];
  const double cxy = (c[2][2] + c[0][0] - c[2][0] - c[0][2]) / 4;
  const double determinant = cxx * cyy - cxy * cxy;
  if (determinant == 0) return whole;
  double kept = 1;  // The share of the true shift that a window fixed in both images lets through.
  if (options.correct_bias && options.sigma > 0) {
    const double cap = 0.95 * square(options.sigma);
    const double width = determinant > 0 ? std::min(c[1][1] / std::sqrt(determinant), cap) : cap;
    kept = 1 - 0.8 * width / square(options.sigma);
  }
  return {(whole.x - (cyy * cx - cxy * cy) / determinant) / kept,
          (whole.y - (cxx * cy - cxy * cx) / determinant) / kept};
}

/// Returns false for a flat image, of which only rounding errors would be left.
bool subtract_mean(Image& image) {
  const auto [lowest, highest] = std::minmax_element(image.begin(), image.end());
  if (*lowest == *highest) return false;
  const double mean = std::accumulate(image.begin(), image.end(), 0.0) / static_cast<double>(image.size());
  for (double& value : image) value -= mean;
  return true;
}

}  // namespace

int box_side(Shape image, double sigma) {
  const int reach = static_cast<int>(std::floor(sigma) * std::sqrt(std::log(100.0)));
  const int half = std::min(reach, std::min(image.rows, image.cols) / 3) / 2 * 2;
  if (half < 2) {
    throw DataError(
        "cannot track {} x {} pixels with sigma {}; use at least 6 pixels each way, and a sigma of at least "
        "1",
        image.cols, image.rows, sigma);
  }
  return 2 * half;
}

std::vector<Shift> track_pixels(const Image& first, const Image& second, std::span<const simd::Pixel> pixels,
                                const FlctOptions& options) {
  const int side = box_side(first.shape(), options.sigma);
  const simd::FftPlan plan(side);
  std::vector<double> window(side);
  std::vector<double> filter(side);
  for (int k = 0; k < side; ++k) {
    window[k] = std::exp(-square(k / options.sigma));
    filter[k] = filter_gain(std::min(k, side - k) / static_cast<double>(side), options);
  }
  std::vector<std::vector<int>> strips(divide_up(first.cols(), simd::kMostLanes));
  // With a wide window, a strip is cut into pieces of under a second, so that a stop need not wait for it.
  const std::size_t most_pixels = 1 + 20000000 / (side * side);
  std::vector<std::vector<int>> pieces;
  for (int k = 0; k < std::ssize(pixels); ++k) {
    std::vector<int>& strip = strips[pixels[k].col / simd::kMostLanes];
    if (strip.size() >= most_pixels && pixels[strip.back()].row != pixels[k].row)
      pieces.push_back(std::exchange(strip, {}));
    strip.push_back(k);
  }
  std::erase(strips, std::vector<int>{});
  strips.insert(strips.end(), pieces.begin(), pieces.end());
  std::vector<Shift> shifts(pixels.size());
  parallel_for(static_cast<int>(strips.size()), [&](int strip) {
    const std::vector<int>& members = strips[strip];
    const int count = static_cast<int>(members.size());
    Buffer<simd::Pixel> chosen(count);
    for (int k = 0; k < count; ++k) chosen[k] = pixels[members[k]];
    Buffer<simd::CorrelationPeak> peaks(count);
    simd::execute(simd::CorrelationJob{{first.data(), second.data()},
                                       first.rows(),
                                       first.cols(),
                                       &plan,
                                       window.data(),
                                       options.low_pass > 0 ? filter.data() : nullptr,
                                       chosen.data(),
                                       count,
                                       peaks.data()});
    for (int k = 0; k < count; ++k) shifts[members[k]] = refine(peaks[k], options);
  });
  return shifts;
}

Shift track_whole(Image first, Image second, const FlctOptions& options) {
  if (!subtract_mean(first) || !subtract_mean(second)) return {};
  const Image correlation = cross_correlate(first, second, [&](double ky, double kx) {
    return filter_gain(ky, options) * filter_gain(kx, options);
  });
  const int rows = first.rows();
  const int cols = first.cols();
  const Image by_lag = make_array(first.shape(), [&](int j, int i) {
    return std::abs(correlation((j + rows - rows / 2) % rows, (i + cols - cols / 2) % cols));
  });
  const auto index = std::max_element(by_lag.begin(), by_lag.end()) - by_lag.begin();
  const int j = static_cast<int>(index / cols);
  const int i = static_cast<int>(index % cols);
  simd::CorrelationPeak peak{
      {j - rows / 2, i - cols / 2}, j > 0 && i > 0 && j < rows - 1 && i < cols - 1, {}};
  for (int k = 0; peak.has_neighbours && k < 9; ++k)
    peak.around[k / 3][k % 3] = by_lag(j + k / 3 - 1, i + k % 3 - 1);
  return refine(peak, options);
}

}  // namespace poynting
