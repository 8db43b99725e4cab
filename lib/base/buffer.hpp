#pragma once

#include <cstddef>
#include <map>
#include <mutex>
#include <new>
#include <utility>
#include <vector>

namespace poynting {

/// Keeps large blocks from one call of the library to the next. The C library would give them back to the
/// system, and taking fresh pages costs as much as a solve. The program tunes its allocator instead, but a
/// library may not.
class BlockPool {
 public:
  /// While this lives, the thread's buffers come from the pool and go back to it.
  class Use {
   public:
    explicit Use(BlockPool& pool);
    /// Frees the blocks that this use did not need.
    ~Use();
    Use(const Use&) = delete;
    Use& operator=(const Use&) = delete;

   private:
    BlockPool& pool_;
    BlockPool* outer_;
    std::size_t start_;
  };

  BlockPool() = default;
  ~BlockPool();
  BlockPool(const BlockPool&) = delete;
  BlockPool& operator=(const BlockPool&) = delete;

  /// Without a pool in use, these are operator new and delete.
  static void* take(std::size_t bytes);
  static void give_back(void* block, std::size_t bytes) noexcept;

 private:
  struct Spare {
    void* block;
    std::size_t returned;  ///< When, by the count of uses.
  };

  std::mutex mutex_;
  std::multimap<std::size_t, Spare> spares_;  ///< By size.
  std::size_t uses_ = 0;
};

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
    auto* block = static_cast<unsigned char*>(BlockPool::take(count * sizeof(T) + kAlignment));
    const std::size_t offset = kAlignment - reinterpret_cast<std::size_t>(block) % kAlignment;
    block[offset - 1] = static_cast<unsigned char>(offset);
    return reinterpret_cast<T*>(block + offset);
  }
  void deallocate(T* data, std::size_t count) {
    auto* start = reinterpret_cast<unsigned char*>(data);
    BlockPool::give_back(start - start[-1], count * sizeof(T) + kAlignment);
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
