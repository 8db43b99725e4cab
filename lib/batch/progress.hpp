#pragma once

#include <atomic>
#include <chrono>
#include <string>

namespace poynting {

/// A progress bar with the time left, shown on a terminal for as long as this lives.
class Progress {
 public:
  explicit Progress(int total);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  /// Safe from any thread.
  void advance();

 private:
  int total_;
  std::atomic<int> done_{0};
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

std::string progress_line(int done, int total, double elapsed_seconds);

}  // namespace poynting
