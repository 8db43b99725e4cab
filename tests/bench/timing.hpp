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

/// The seconds of at least three runs, and of as many as fill this many seconds, from the fastest on.
inline std::vector<double> sorted_seconds(double budget, const Work& work) {
  std::vector<double> times;
  for (double spent = 0; times.size() < 3 || spent < budget; spent += times.back())
    times.push_back(seconds_of(work));
  std::sort(times.begin(), times.end());
  return times;
}

inline double median_seconds(double budget, const Work& work) {
  const std::vector<double> times = sorted_seconds(budget, work);
  return times[times.size() / 2];
}

}  // namespace poynting
