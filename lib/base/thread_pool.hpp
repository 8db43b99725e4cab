#pragma once

#include <algorithm>
#include <exception>
#include <functional>
#include <memory>

namespace poynting {

/// Thrown out of parallel_for once a stop has been requested.
class Stopped : public std::exception {
 public:
  const char* what() const noexcept override { return "stopped"; }
};

/// Makes every loop give up. `reason` is not 0. Safe in a signal handler.
void request_stop(int reason);
/// The reason given to request_stop, or 0.
int stop_reason();
void throw_if_stopped();
/// From now on, that function also asks this one, some times a second, but only on this thread. Null for
/// none.
void set_stop_check(int (*should_stop)());

/// While it lives, parallel_for on the thread that made it uses `threads` threads, that one included.
class ThreadPool {
 public:
  explicit ThreadPool(int threads);
  ~ThreadPool();
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;

  struct State;

 private:
  std::unique_ptr<State> state_;
  State* outer_;
};

/// Calls body(0) to body(count - 1) in any order: serially without a ThreadPool, or inside another
/// parallel_for. Results must not depend on which thread runs an index. Rethrows the exception of the lowest
/// index.
void parallel_for(int count, const std::function<void(int)>& body);

/// parallel_for over image rows, in groups that are worth handing to a thread.
template <class Body>
void for_each_row(int rows, Body&& body) {
  constexpr int kGroup = 16;
  parallel_for((rows + kGroup - 1) / kGroup, [&](int group) {
    const int end = std::min(rows, (group + 1) * kGroup);
    for (int j = group * kGroup; j < end; ++j) body(j);
  });
}

}  // namespace poynting
