#pragma once

#include <cmath>
#include <numeric>
#include <vector>

namespace poynting {

/// The sample standard deviation of at least two values.
inline double deviation(const std::vector<double>& values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return std::sqrt(squares / (count - 1));
}

}  // namespace poynting
