#include "grid/spline.hpp"

#include <limits>
#include <vector>

namespace poynting {
namespace {

constexpr int kMostTaps = 10;

/// Without SSE4, std::floor is a slow call.
int round_down(double value) {
  const int whole = static_cast<int>(value);
  return value < whole ? whole - 1 : whole;
}

int mirror(int index, int length) {
  if (index >= 0 && index < length) return index;
  if (length == 1) return 0;
  const int period = 2 * length - 2;
  index = std::abs(index) % period;
  return index < length ? index : period - index;
}

/// By the Cox-de Boor recurrence on uniform knots.
Taps<kMostTaps> taps_at(double position, int length, int degree) {
  const double whole = std::floor(position);
  const double t = position - whole;
  Taps<kMostTaps> taps;
  auto& w = taps.weight;
  w[0] = 1;
  for (int d = 1; d <= degree; ++d) {
    for (int k = d; k >= 0; --k) w[k] = ((k > 0 ? (t + d - k) * w[k - 1] : 0.0) + (k + 1 - t) * w[k]) / d;
  }
  for (int k = 0; k <= degree; ++k) taps.index[k] = mirror(static_cast<int>(whole) - degree / 2 + k, length);
  return taps;
}

/// The roots in (-1, 0) of the sampled spline's z-transform. They are all real, so Newton's method finds
/// the one nearest 0 when it starts there, and dividing that one out exposes the next.
std::vector<double> poles(int degree) {
  const auto samples = taps_at(0, kMostTaps, degree).weight;
  std::vector<double> roots;
  while (static_cast<int>(roots.size()) < degree / 2) {
    double z = roots.empty() ? 0 : 1.01 * roots.back();
    for (int step = 0; step < 60; ++step) {
      double value = 0;
      double slope = 0;
      for (int k = 0; k < degree; ++k) {
        slope = slope * z + value;
        value = value * z + samples[k];
      }
      for (const double root : roots) slope -= value / (z - root);
      z -= value / slope;
    }
    roots.push_back(z);
  }
  return roots;
}

/// One causal and one anticausal recursion along `length` elements `step` apart, for `lines` lines `gap`
/// apart.
void filter_lines(double* data, int length, std::ptrdiff_t step, int lines, std::ptrdiff_t gap, double z) {
  const auto value = [&](int k, int line) -> double& { return data[k * step + line * gap]; };
  const double gain = (1 - z) * (1 - 1 / z);
  const int horizon = static_cast<int>(std::log(1e-17) / std::log(-z)) + 1;
  for (int line = 0; line < lines; ++line) {
    double start = 0;
    for (int k = horizon; k >= 0; --k) start = start * z + value(mirror(k, length), line);
    value(0, line) = gain * start;
  }
  for (int k = 1; k < length; ++k) {
    for (int line = 0; line < lines; ++line) value(k, line) = gain * value(k, line) + z * value(k - 1, line);
  }
  for (int line = 0; line < lines; ++line) {
    value(length - 1, line) = z / (z * z - 1) * (z * value(length - 2, line) + value(length - 1, line));
  }
  for (int k = length - 2; k >= 0; --k) {
    for (int line = 0; line < lines; ++line) value(k, line) = z * (value(k + 1, line) - value(k, line));
  }
}

double position_in(int old_count, int new_count, int index) {
  return new_count > 1 ? static_cast<double>(index) * (old_count - 1) / (new_count - 1) : 0.0;
}

std::vector<Taps<kMostTaps>> axis_taps(int old_count, int new_count, int degree) {
  std::vector<Taps<kMostTaps>> taps(new_count);
  for (int k = 0; k < new_count; ++k)
    taps[k] = taps_at(position_in(old_count, new_count, k), old_count, degree);
  return taps;
}

}  // namespace

Image spline_coefficients(Image samples, SplineDegree degree) {
  constexpr int kRows = 8;
  constexpr int kCols = 128;
  const auto [rows, cols] = samples.shape();
  for (const double z : poles(static_cast<int>(degree))) {
    parallel_for(cols > 1 ? divide_up(rows, kRows) : 0, [&, rows = rows, cols = cols](int group) {
      filter_lines(samples.row(group * kRows), cols, 1, std::min(kRows, rows - group * kRows), cols, z);
    });
    parallel_for(rows > 1 ? divide_up(cols, kCols) : 0, [&, rows = rows, cols = cols](int group) {
      filter_lines(&samples(0, group * kCols), rows, cols, std::min(kCols, cols - group * kCols), 1, z);
    });
  }
  return samples;
}

Taps<4> cubic_taps(double position, int length) {
  const int whole = round_down(position);
  const double t = position - whole;
  const double s = 1 - t;
  Taps<4> taps;
  taps.weight = {s * s * s / 6, 2.0 / 3 - t * t * (1 - t / 2), 2.0 / 3 - s * s * (1 - s / 2), t * t * t / 6};
  for (int k = 0; k < 4; ++k) taps.index[k] = mirror(whole - 1 + k, length);
  return taps;
}

Image fill_gaps(Image image) {
  if (all_finite(image)) return image;
  for (int ring = 0; ring < 4; ++ring) {
    image = make_array(image.shape(), [&](int j, int i) {
      if (std::isfinite(image(j, i))) return image(j, i);
      double total = 0;
      int count = 0;
      for (int y = std::max(j - 1, 0); y <= std::min(j + 1, image.rows() - 1); ++y) {
        for (int x = std::max(i - 1, 0); x <= std::min(i + 1, image.cols() - 1); ++x) {
          total += finite_or_zero(image(y, x));
          count += std::isfinite(image(y, x)) ? 1 : 0;
        }
      }
      return count > 0 ? total / count : image(j, i);
    });
  }
  for (double& value : image) value = finite_or_zero(value);
  return image;
}

Image resample(const Image& image, Shape shape, SplineDegree degree) {
  const int order = static_cast<int>(degree);
  const Image coefficients = spline_coefficients(fill_gaps(image), degree);
  const auto x = axis_taps(image.cols(), shape.cols, order);
  const auto y = axis_taps(image.rows(), shape.rows, order);
  const Image across = make_array({image.rows(), shape.cols}, [&](int j, int i) {
    double total = 0;
    for (int k = 0; k <= order; ++k) total += x[i].weight[k] * coefficients(j, x[i].index[k]);
    return total;
  });
  return make_array(shape, [&](int j, int i) {
    const double nearest = image(static_cast<int>(std::lround(position_in(image.rows(), shape.rows, j))),
                                 static_cast<int>(std::lround(position_in(image.cols(), shape.cols, i))));
    double total = 0;
    for (int k = 0; k <= order; ++k) total += y[j].weight[k] * across(y[j].index[k], i);
    return std::isfinite(nearest) ? total : std::numeric_limits<double>::quiet_NaN();
  });
}

}  // namespace poynting
