#pragma once

#include <cstdint>

/// Bounds on what is accepted, checked before anything is allocated. docs/batch.md lists them.
namespace poynting::limits {

inline constexpr int kAxisLength = 32768;
inline constexpr std::int64_t kPixels = std::int64_t{1} << 27;
inline constexpr int kLayers = 20000;
inline constexpr unsigned kSeeds = 100000;
inline constexpr int kJsonDepth = 32;
inline constexpr int kJsonKeys = 1000;
/// The most areas with the most corners need 1.2 million.
inline constexpr int kJsonValues = 1500000;
inline constexpr int kThreads = 1024;
/// Our own headers hold the areas and their errors: up to 28 MB with the most areas, corners and samples.
inline constexpr std::int64_t kHeaderBytes = std::int64_t{32} << 20;
inline constexpr std::int64_t kTextBytes = std::int64_t{256} << 20;
/// The one-sided differences of the iterative method need three interior corners.
inline constexpr int kSmallestCells = 4;

template <class T>
struct Range {
  T least;
  T most;
};

/// Of the options that both the settings and the C interface take.
inline constexpr Range<int> kPadGuess{0, 4096};
inline constexpr Range<double> kFlctSigma{1, 200};
inline constexpr Range<double> kFlctThreshold{0, 1e30};
inline constexpr Range<double> kFlctLowPass{0.001, 20};
inline constexpr Range<int> kFlctSkip{1, 1000};
inline constexpr Range<double> kBmin{0, 1e9};
inline constexpr Range<int> kIterations{0, 10000};
inline constexpr Range<double> kSigmaPil{1e-6, 1e6};
inline constexpr Range<int> kLayerCount{2, kLayers};
inline constexpr Range<double> kHeight{1e-6, 1e12};
inline constexpr Range<double> kShare{0, 1};

}  // namespace poynting::limits
