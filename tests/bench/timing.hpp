#pragma once

#include <algorithm>
#include <chrono>
#include <functional>
#include <vector>

namespace poynting {

using Work = std::function<void()>;

inline double seconds_of(const Work& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// Of at least three runs, and as many as fill this many seconds.
inline double median_seconds(double budget, const Work& work) {
  std::vector<double> times;
  for (double spent = 0; times.size() < 3 || spent < budget; spent += times.back())
    times.push_back(seconds_of(work));
  std::sort(times.begin(), times.end());
  return times[times.size() / 2];
}

}  // namespace poynting
