#include "batch/progress.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "batch/log.hpp"

namespace poynting {

std::string progress_line(int done, int total, double elapsed_seconds) {
  constexpr int kWidth = 30;
  const int filled = static_cast<int>(std::int64_t{kWidth} * done / total);
  std::string line = fmt::format("[{:<{}}] {}/{} {}%", std::string(filled, '#'), kWidth, done, total,
                                 std::int64_t{100} * done / total);
  if (done == 0) return line;
  const long left = std::lround(elapsed_seconds / done * (total - done));
  return line + fmt::format(", {}:{:02}:{:02} left", left / 3600, left / 60 % 60, left % 60);
}

Progress::Progress(int total) : total_(total) { show_status(progress_line(0, total_, 0)); }

Progress::~Progress() { show_status(""); }

void Progress::advance() {
  show_status(
      progress_line(std::min(++done_, total_), total_,
                    std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count()));
}

}  // namespace poynting
