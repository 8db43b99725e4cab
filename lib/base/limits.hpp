#pragma once

#include <cstdint>

/// Bounds on what is accepted, checked before anything is allocated. docs/batch.md lists them.
namespace poynting::limits {

inline constexpr int kAxisLength = 32768;
inline constexpr std::int64_t kPixels = std::int64_t{1} << 27;
inline constexpr int kLayers = 20000;
inline constexpr int kJsonDepth = 32;
inline constexpr int kThreads = 1024;
inline constexpr std::int64_t kHeaderBytes = std::int64_t{4} << 20;
inline constexpr std::int64_t kTextBytes = std::int64_t{256} << 20;
/// The one-sided differences of the iterative method need three interior corners.
inline constexpr int kSmallestCells = 4;

}  // namespace poynting::limits
