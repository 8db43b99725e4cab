#pragma once

#include <algorithm>
#include <functional>
#include <future>
#include <list>
#include <memory>
#include <mutex>

namespace poynting {

/// Keeps the values most recently asked for. Threads that want the same key share one computation.
template <class Key, class Value>
class Cache {
 public:
  using Pointer = std::shared_ptr<const Value>;

  using Distance = std::function<double(const Key&, const Key&)>;

  /// With a distance, it keeps instead the values nearest to the newest key. That suits a window that slides,
  /// in whatever order its keys are asked for.
  explicit Cache(std::size_t capacity, Distance distance = {})
      : capacity_(capacity), distance_(std::move(distance)) {}

  void set_capacity(std::size_t capacity) {
    const std::lock_guard lock(mutex_);
    capacity_ = capacity;
  }

  /// For a value that will not be asked for again.
  void forget(const Key& key) {
    const std::lock_guard lock(mutex_);
    entries_.remove_if([&](const Entry& entry) { return entry.key == key; });
  }

  /// Whether the value is there, or is being computed.
  bool has(const Key& key) {
    const std::lock_guard lock(mutex_);
    return std::any_of(entries_.begin(), entries_.end(),
                       [&](const Entry& entry) { return entry.key == key; });
  }

  Pointer get(const Key& key, const std::function<Value()>& compute) {
    std::unique_lock lock(mutex_);
    const auto found = std::find_if(entries_.begin(), entries_.end(), [&](auto& e) { return e.key == key; });
    if (found != entries_.end()) {
      entries_.splice(entries_.begin(), entries_, found);
      const std::shared_future<Pointer> value = found->value;
      lock.unlock();
      // Null means that the other thread failed. Computing again raises this thread's own exception.
      return value.get() ? value.get() : std::make_shared<const Value>(compute());
    }
    std::promise<Pointer> promise;
    entries_.push_front({key, promise.get_future().share()});
    if (distance_)
      entries_.sort([&](auto& a, auto& b) { return distance_(key, a.key) < distance_(key, b.key); });
    if (entries_.size() > capacity_)
      entries_.erase(std::next(entries_.begin(), static_cast<std::ptrdiff_t>(capacity_)), entries_.end());
    lock.unlock();
    try {
      Pointer value = std::make_shared<const Value>(compute());
      promise.set_value(value);
      return value;
    } catch (...) {
      promise.set_value(nullptr);
      forget(key);
      throw;
    }
  }

 private:
  struct Entry {
    Key key;
    std::shared_future<Pointer> value;
  };
  std::mutex mutex_;
  std::list<Entry> entries_;
  std::size_t capacity_;
  Distance distance_;
};

}  // namespace poynting
