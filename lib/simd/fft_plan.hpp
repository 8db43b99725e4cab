#pragma once

#include <memory>
#include <vector>

namespace poynting::simd {

struct Root {
  double re;
  double im;
};

/// exp(-2 pi i k / n).
Root unit_root(long k, long n);

struct RaderPlan;

/// One in-place decimation-in-frequency pass over blocks of radix * span elements.
struct FftPass {
  int radix = 1;
  int span = 1;
  std::vector<Root> twiddles;              ///< [span][radix]
  std::vector<Root> matrix;                ///< For a prime without a codelet that is summed directly.
  std::shared_ptr<const RaderPlan> rader;  ///< For a larger prime.
};

/// A forward complex transform of any length, for kernels that hold one sequence in each vector lane.
struct FftPlan {
  explicit FftPlan(int length);

  int length;
  std::vector<FftPass> passes;
  /// Frequency k ends up in element position[k]. The kernels read through this and never reorder.
  std::vector<int> position;
  /// The complex elements of work space that the passes need.
  int work = 0;
};

/// A transform of prime length p as a cyclic convolution of length p - 1, zero-padded where that is cheaper.
struct RaderPlan {
  explicit RaderPlan(int prime);

  FftPlan convolution;
  std::vector<int> gather;   ///< g^q mod p
  std::vector<int> scatter;  ///< g^-q mod p
  std::vector<Root> kernel;  ///< The normalised spectrum of the roots.
};

/// Direct sums make this many output pairs at a time, and `matrix` is laid out for that.
inline constexpr int kDirectBlock = 4;

}  // namespace poynting::simd
