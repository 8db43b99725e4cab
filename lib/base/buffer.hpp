#pragma once

#include <cstddef>
#include <new>
#include <utility>
#include <vector>

namespace poynting {

/// Aligns to a cache line, and leaves new elements unset: most arrays are overwritten at once.
template <class T>
struct BufferAllocator {
  using value_type = T;
  static constexpr std::size_t kAlignment = 64;

  BufferAllocator() = default;
  template <class U>
  explicit BufferAllocator(const BufferAllocator<U>& /*other*/) {}

  // Aligned operator new would do, but glibc reuses its blocks poorly and the heap then keeps growing.
  T* allocate(std::size_t count) {
    auto* block = static_cast<unsigned char*>(::operator new(count * sizeof(T) + kAlignment));
    const std::size_t offset = kAlignment - reinterpret_cast<std::size_t>(block) % kAlignment;
    block[offset - 1] = static_cast<unsigned char>(offset);
    return reinterpret_cast<T*>(block + offset);
  }
  void deallocate(T* data, std::size_t /*count*/) {
    auto* start = reinterpret_cast<unsigned char*>(data);
    ::operator delete(start - start[-1]);
  }

  template <class U, class... Args>
  void construct(U* place, Args&&... args) {
    if constexpr (sizeof...(Args) == 0) {
      ::new (static_cast<void*>(place)) U;
    } else {
      ::new (static_cast<void*>(place)) U(std::forward<Args>(args)...);
    }
  }
  bool operator==(const BufferAllocator&) const = default;
};

template <class T>
using Buffer = std::vector<T, BufferAllocator<T>>;

constexpr int divide_up(int value, int divisor) { return (value + divisor - 1) / divisor; }
constexpr int round_up(int value, int multiple) { return divide_up(value, multiple) * multiple; }

}  // namespace poynting
