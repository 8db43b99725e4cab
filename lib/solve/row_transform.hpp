#pragma once

#include <functional>
#include <vector>

#include "simd/jobs.hpp"

namespace poynting {

/// The condition at both ends of a row of unknowns.
enum class Ends {
  Wall,      ///< No gradient half a step outside the outermost points: DCT-II.
  Mirror,    ///< Mirrored about the outermost points: DCT-I.
  Zero,      ///< Zero one step outside the outermost points: DST-I.
  Periodic,  ///< Hartley transform, the real form of the Fourier transform.
};

/// The transform along longitude that diagonalises the second difference. It is safe to share among threads.
class RowTransform {
 public:
  RowTransform(Ends ends, int length);

  Ends ends() const { return ends_; }
  int length() const { return length_; }
  /// Minus the eigenvalue of the second difference for wavenumber index k. Fisher et al. (2020), eq. 102.
  double eigenvalue(int k) const;
  /// The factor by which forward, then inverse, multiplies a row.
  double gain() const { return (ends_ == Ends::Periodic ? 1.0 : 2.0) * plan_.length; }

  /// Each takes at most simd::kBlockRows rows.
  void forward(int rows, simd::Rows<const double> input, simd::Rows<double> output) const;
  void inverse(int rows, simd::Rows<const double> input, simd::Rows<double> output) const;

 private:
  Ends ends_;
  int length_;
  simd::RealTransform kind_;
  simd::FftPlan plan_;
  std::vector<simd::Root> roots_;
};

/// Calls body(first, count) in parallel for the groups of rows that a transform takes at once.
void for_each_group(int rows, const std::function<void(int, int)>& body);

}  // namespace poynting
