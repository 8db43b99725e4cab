#include "flct/flct.hpp"

#include <numeric>

#include "flct/tracker.hpp"
#include "support.hpp"

namespace poynting {
namespace {

constexpr Shape kImage{61, 70};

/// A texture of a few pixels, moved by (x, y).
Image texture(double x, double y) {
  return make_array(kImage, [&](int j, int i) {
    double sum = 0;
    for (int k = 0; k < 60; ++k)
      sum += std::cos(0.6 * gaussian_noise(1, k) * (i - x) + 0.6 * gaussian_noise(2, k) * (j - y) +
                      9 * gaussian_noise(3, k));
    return 300 * sum;
  });
}

double median(Image image) {
  std::sort(image.begin(), image.end());
  return image.data()[image.size() / 2];
}

/// The method as it is defined, by direct sums.
Shift plain_shift(const Image& first, const Image& second, simd::Pixel pixel, double sigma) {
  const int n = box_side(first.shape(), sigma);
  const Window box{std::clamp(pixel.row - n / 2 + 1, 0, first.rows() - n),
                   std::clamp(pixel.col - n / 2 + 1, 0, first.cols() - n),
                   {n, n}};
  const auto windowed = [&](const Image& image) {
    const Image part = crop(image, box);
    const double mean = std::accumulate(part.begin(), part.end(), 0.0) / (n * n);
    return make_array(box.shape, [&](int j, int i) {
      return (part(j, i) - mean) *
             std::exp(-(square(box.row + j - pixel.row) + square(box.col + i - pixel.col)) / square(sigma));
    });
  };
  const Image a = windowed(first);
  const Image b = windowed(second);
  const Image c = make_array(box.shape, [&](int y, int x) {
    double sum = 0;
    for (int k = 0; k < n * n; ++k)
      sum += a(k / n, k % n) * b((k / n + y + n / 2) % n, (k % n + x + n / 2) % n);
    return std::abs(sum);
  });
  const auto [y, x] = std::div(static_cast<int>(std::max_element(c.begin(), c.end()) - c.begin()), n);
  const Shift whole{x - 0.5 * n, y - 0.5 * n};
  if (std::min(x, y) == 0 || std::max(x, y) == n - 1) return whole;
  const double cx = (c(y, x + 1) - c(y, x - 1)) / 2;
  const double cy = (c(y + 1, x) - c(y - 1, x)) / 2;
  const double cxx = c(y, x + 1) + c(y, x - 1) - 2 * c(y, x);
  const double cyy = c(y + 1, x) + c(y - 1, x) - 2 * c(y, x);
  const double cxy = (c(y + 1, x + 1) + c(y - 1, x - 1) - c(y + 1, x - 1) - c(y - 1, x + 1)) / 4;
  return {whole.x - (cyy * cx - cxy * cy) / (cxx * cyy - cxy * cxy),
          whole.y - (cxx * cy - cxy * cx) / (cxx * cyy - cxy * cxy)};
}

TEST(Flct, KernelMatchesThePlainSumsAtEveryLevel) {
  const Image first = texture(0, 0);
  const Image second = texture(0.7, -1.2);
  std::vector<simd::Pixel> pixels{{0, 0}, {60, 69}, {0, 69}};
  for (int k = 0; k < 10; ++k) pixels.push_back({6 * k + 1, 67 - 7 * k});
  for (const double sigma : {1.0, 3.0, 5.0, 7.5}) {
    at_every_level([&] {
      const auto found = track_pixels(first, second, pixels, {.sigma = sigma});
      for (std::size_t k = 0; k < pixels.size(); ++k) {
        const Shift expected = plain_shift(first, second, pixels[k], sigma);
        EXPECT_LT(std::hypot(found[k].x - expected.x, found[k].y - expected.y), 1e-9) << sigma << " " << k;
      }
    });
  }
}

TEST(Flct, FindsThePeakInAnyRowOfLags) {
  const Image first = texture(0, 0);
  const std::vector<simd::Pixel> pixels{{20, 24}, {20, 25}, {31, 42}};
  for (int rows = -6; rows <= 6; ++rows) {
    const Image second = texture(0.3, rows + 0.1);
    at_every_level([&] {
      const auto found = track_pixels(first, second, pixels, {.sigma = 5});
      for (std::size_t k = 0; k < pixels.size(); ++k) {
        const Shift expected = plain_shift(first, second, pixels[k], 5);
        EXPECT_LT(std::hypot(found[k].x - expected.x, found[k].y - expected.y), 1e-9) << rows << " " << k;
      }
    });
  }
}

// Up the image the match gets worse, so ever more rows of lags can hold the peak. The checkerboard fills the
// highest wavenumber, and the slope makes the boxes' means matter.
TEST(Flct, FindsThePeakFromAGoodMatchToNone) {
  const auto noisy = [](const Image& pattern, int key) {
    return make_array(kImage, [&](int j, int i) {
      return pattern(j, i) + 900 * ((i + j) % 2) + 40 * j +
             1.5 * j * j * gaussian_noise(key, j * kImage.cols + i);
    });
  };
  const Image first = noisy(texture(0, 0), 4);
  std::vector<simd::Pixel> pixels;
  for (int j = 0; j < kImage.rows; ++j) pixels.insert(pixels.end(), {{j, 8}, {j, 10}, {j, 11}, {j, 45}});
  for (const double rows : {0.1, -1.2, 2.1}) {
    const Image second = noisy(texture(0.3, rows), 5);
    std::vector<Shift> expected;
    expected.reserve(pixels.size());
    for (const simd::Pixel pixel : pixels) expected.push_back(plain_shift(first, second, pixel, 5));
    at_every_level([&] {
      const auto found = track_pixels(first, second, pixels, {.sigma = 5});
      for (std::size_t k = 0; k < pixels.size(); ++k)
        EXPECT_LT(std::hypot(found[k].x - expected[k].x, found[k].y - expected[k].y), 1e-9)
            << rows << " " << k;
    });
  }
}

TEST(Flct, RecoversKnownShiftsWithTheirSigns) {
  for (const auto& [x, y] : {std::pair(0.4, -0.25), {-0.3, 0.5}}) {
    for (const FlctOptions& options : {FlctOptions{.sigma = 8, .threshold = 0},
                                       {.sigma = 8, .threshold = 0, .skip = 3},
                                       {.sigma = 0, .threshold = 0}}) {
      const Shifts shifts = track(texture(0, 0), texture(x, y), options);
      EXPECT_NEAR(median(shifts.x), x, 0.06);
      EXPECT_NEAR(median(shifts.y), y, 0.06);
    }
  }
}

TEST(Flct, BiasCorrectionUndoesThePullTowardZero) {
  const auto found = [](bool correct) {
    return median(track(texture(0, 0), texture(0.4, 0), {.threshold = 0, .correct_bias = correct}).x);
  };
  EXPECT_LT(found(false), 0.38);
  EXPECT_LT(std::abs(found(true) - 0.4), 0.5 * (0.4 - found(false)));
}

TEST(Flct, WeakPixelsAndFlatImagesDoNotMove) {
  const Image first = texture(0, 0);
  const Image second = texture(0.5, 0.5);
  const Shifts shifts = track(first, second, {.threshold = 900});
  EXPECT_EQ(
      make_array<int>(kImage, [&](int j, int i) { return shifts.x(j, i) != 0; }),
      make_array<int>(kImage, [&](int j, int i) { return std::abs(first(j, i) + second(j, i)) >= 1800; }));
  EXPECT_EQ(peak(track(Image(kImage, 300.1), Image(kImage, 300.1), {}).x), 0);
}

TEST(Flct, GivesKilometresASecondOnTheSphere) {
  const Patch patch = wedge({60, 69}, 44, 1.8, 2.07);
  const CornerPair v = track_velocity(patch, Field<Corner>(texture(0, 0)), Field<Corner>(texture(0.4, -0.3)),
                                      720, {.sigma = 8, .threshold = 0});
  EXPECT_NEAR(median(v.lon) * 720 / patch.edge_dx(30), 0.4, 0.05);
  EXPECT_NEAR(median(v.lat) * 720 / patch.dy(), -0.3, 0.05);
}

}  // namespace
}  // namespace poynting
