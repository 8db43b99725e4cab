#include "base/buffer.hpp"

#include <bit>

namespace poynting {
namespace {

/// The C library reuses smaller blocks by itself.
constexpr std::size_t kSmallestPooled = std::size_t{64} << 10U;
/// A block outlasts so many uses that do not need it, such as those for tracking between two inversions.
constexpr std::size_t kPatience = 8;

thread_local BlockPool* t_blocks = nullptr;

/// So that the arrays of one grid, which differ by a row or a column, can take each other's blocks.
std::size_t rounded_size(std::size_t bytes) {
  const std::size_t step = std::bit_floor(bytes) / 32;
  return (bytes + step - 1) / step * step;
}

}  // namespace

BlockPool::Use::Use(BlockPool& pool) : pool_(pool), outer_(std::exchange(t_blocks, &pool)) {
  const std::lock_guard lock(pool.mutex_);
  start_ = ++pool.uses_;
}

BlockPool::Use::~Use() {
  t_blocks = outer_;
  const std::lock_guard lock(pool_.mutex_);
  std::erase_if(pool_.spares_, [&](const auto& entry) {
    const bool idle = entry.second.returned + kPatience < start_;
    if (idle) ::operator delete(entry.second.block);
    return idle;
  });
}

BlockPool::~BlockPool() {
  for (const auto& entry : spares_) ::operator delete(entry.second.block);
}

void* BlockPool::take(std::size_t bytes) {
  if (bytes < kSmallestPooled) return ::operator new(bytes);
  const std::size_t size = rounded_size(bytes);
  if (BlockPool* pool = t_blocks) {
    const std::lock_guard lock(pool->mutex_);
    // The newest is the likeliest to be in the cache.
    if (const auto [first, end] = pool->spares_.equal_range(size); first != end)
      return pool->spares_.extract(std::prev(end)).mapped().block;
  }
  return ::operator new(size);
}

void BlockPool::give_back(void* block, std::size_t bytes) noexcept {
  BlockPool* pool = bytes < kSmallestPooled ? nullptr : t_blocks;
  if (pool == nullptr) return ::operator delete(block);
  try {
    const std::lock_guard lock(pool->mutex_);
    pool->spares_.emplace(rounded_size(bytes), Spare{block, pool->uses_});
  } catch (const std::bad_alloc&) {
    ::operator delete(block);
  }
}

}  // namespace poynting
