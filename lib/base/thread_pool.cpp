#include "base/thread_pool.hpp"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

namespace poynting {
namespace {
std::atomic<int> g_stop_reason{0};
thread_local ThreadPool::State* t_pool = nullptr;

struct StopCheck {
  int (*should_stop)() = nullptr;
  std::chrono::steady_clock::time_point last = {};

  bool wants_stop() {
    if (should_stop == nullptr) return false;
    const auto now = std::chrono::steady_clock::now();
    if (now - last < std::chrono::milliseconds(100)) return false;
    last = now;
    return should_stop() != 0;
  }
};
thread_local StopCheck t_stop_check;
}  // namespace

void request_stop(int reason) { g_stop_reason.store(reason); }
int stop_reason() { return g_stop_reason.load(std::memory_order_relaxed); }
void throw_if_stopped() {
  if (stop_reason() != 0 || t_stop_check.wants_stop()) throw Stopped();
}
void set_stop_check(int (*should_stop)()) { t_stop_check = {should_stop, std::chrono::steady_clock::now()}; }

struct ThreadPool::State {
  /// Each thread starts on its own run of indices, so that successive loops find their rows in its cache.
  struct alignas(64) Share {
    std::atomic<int> next{0};
    int end = 0;
  };

  explicit State(int threads) : shares(threads) {}

  /// A solver starts loops every few hundred microseconds, so a thread polls that long before it sleeps.
  template <class Condition>
  void wait_until(Condition condition) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds(500);
    while (!condition() && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
    if (condition()) return;
    std::unique_lock lock(mutex);
    changed.wait(lock, condition);
  }

  void wake_all() {
    { const std::lock_guard lock(mutex); }
    changed.notify_all();
  }

  void work(std::size_t rank) {
    for (std::size_t k = 0; k < shares.size(); ++k) {
      Share& share = shares[(rank + k) % shares.size()];
      for (int index = share.next++; index < share.end; index = share.next++) {
        try {
          throw_if_stopped();
          (*body)(index);
        } catch (const Stopped&) {
          const std::lock_guard lock(mutex);
          failure = std::current_exception();
          failed_index = -1;
          for (Share& each : shares) each.next = each.end;
        } catch (...) {
          const std::lock_guard lock(mutex);
          if (!failure || index < failed_index) {
            failure = std::current_exception();
            failed_index = index;
          }
        }
      }
    }
  }

  void serve(std::size_t rank) {
    for (unsigned seen = 0;; ++seen) {
      wait_until([&] { return round != seen; });
      if (body == nullptr) return;
      work(rank);
      if (--busy == 0) wake_all();
    }
  }

  void run(int count, const std::function<void(int)>& loop_body) {
    const auto threads = static_cast<long>(shares.size());
    for (long rank = 0; rank < threads; ++rank) {
      shares[rank].next = static_cast<int>(count * rank / threads);
      shares[rank].end = static_cast<int>(count * (rank + 1) / threads);
    }
    body = &loop_body;
    busy = helpers.size();
    ++round;
    wake_all();
    t_pool = nullptr;
    work(0);
    t_pool = this;
    wait_until([&] { return busy == 0; });
    if (failure) std::rethrow_exception(std::exchange(failure, nullptr));
  }

  std::vector<Share> shares;
  std::vector<std::thread> helpers;
  std::mutex mutex;
  std::condition_variable changed;
  std::atomic<unsigned> round{0};
  std::atomic<std::size_t> busy{0};
  const std::function<void(int)>* body = nullptr;
  std::exception_ptr failure;
  int failed_index = 0;
};

ThreadPool::ThreadPool(int threads) : state_(std::make_unique<State>(std::max(threads, 1))), outer_(t_pool) {
  state_->helpers.reserve(state_->shares.size());
  try {
    for (int rank = 1; rank < threads; ++rank) {
      state_->helpers.emplace_back([state = state_.get(), rank] { state->serve(rank); });
    }
  } catch (const std::system_error&) {
    // The process may have no more threads. Those that did start take over the other shares.
  }
  t_pool = state_->helpers.empty() ? nullptr : state_.get();
}

ThreadPool::~ThreadPool() {
  t_pool = outer_;
  state_->body = nullptr;
  ++state_->round;
  state_->wake_all();
  for (std::thread& helper : state_->helpers) helper.join();
}

void parallel_for(int count, const std::function<void(int)>& body) {
  if (t_pool != nullptr && count > 1) return t_pool->run(count, body);
  for (int index = 0; index < count; ++index) {
    throw_if_stopped();
    body(index);
  }
}

}  // namespace poynting
