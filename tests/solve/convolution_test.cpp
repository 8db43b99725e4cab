#include "solve/convolution.hpp"

#include <gtest/gtest.h>

#include "base/noise.hpp"
#include "support.hpp"

namespace poynting {
namespace {

TEST(OpenConvolution, IsTheDirectSumAtEveryLevel) {
  const auto kernel = [](int j, int i) { return 1 / (1.0 + std::abs(j) + 0.3 * i * i); };
  const Image source = make_array({21, 26}, [](int j, int i) { return gaussian_noise(j, i); });
  for (const Window from : {Window{0, 0, {21, 26}}, Window{3, 5, {9, 4}}}) {
    for (const Window to : {Window{-1, -1, {23, 28}}, Window{6, 7, {5, 3}}}) {
      const Image expected = make_array(to.shape, [&](int j, int i) {
        double sum = 0;
        for (int y = from.row; y < from.row + from.shape.rows; ++y) {
          for (int x = from.col; x < from.col + from.shape.cols; ++x)
            sum += source(y, x) * kernel(to.row + j - y, to.col + i - x);
        }
        return sum;
      });
      at_every_level([&] {
        const OpenConvolution convolution(OpenConvolution::period_for(from, to), kernel);
        EXPECT_LT(misfit(convolution.apply(source, from, to), expected), 1e-12);
      });
    }
  }
}

}  // namespace
}  // namespace poynting
