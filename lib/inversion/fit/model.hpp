#pragma once

#include <array>
#include <vector>

#include "grid/vectors.hpp"
#include "inversion/fit/constants.hpp"

/// What the fit solves for, and what it takes as noise. docs/method.md derives it.
namespace poynting::fit {

/// Every part of the model is Gaussian with zero mean, and has one of these as its standard deviation.
/// They are in km/s, but for the noise in Br, which is in G.
enum class Size {
  // Of the spline fields
  HorizontalFlow,
  VerticalFlow,
  ParallelFlow,
  Outflow,
  DopplerError,
  // Of the unknowns that hold for the whole patch
  MeanFlow,
  DopplerZero,
  ErrorByStrength,
  MeanOutflow,
  DopplerTrend,
  // Of the errors of single equations
  BrNoise,
  FineFlow,
  DopplerNoise,
  FineOutflow,
  FineParallelFlow,
};
inline constexpr int kSizes = 15;
inline constexpr int kFirstNoise = static_cast<int>(Size::BrNoise);
inline constexpr int kNoises = kSizes - kFirstNoise;

/// One number for each Size.
struct Sizes {
  double& operator[](Size size) { return values[static_cast<int>(size)]; }
  double operator[](Size size) const { return values[static_cast<int>(size)]; }

  std::array<double, kSizes> values{};
  /// If it is larger, this takes the place of HorizontalFlow for the part of V_h that has no divergence.
  double turning = 0;
};

/// The spline fields. The first three are V. Only the Doppler equation sees the others.
inline constexpr std::array kFieldSizes{Size::HorizontalFlow, Size::HorizontalFlow, Size::VerticalFlow,
                                        Size::ParallelFlow,   Size::Outflow,        Size::DopplerError};
inline constexpr int kFields = kFieldSizes.size();

/// The unknowns that hold for the whole patch, by the place of the first of each kind. The mean V comes
/// first.
inline constexpr int kZeroTerm = 3;
inline constexpr int kStrengthTerms = 4;
inline constexpr int kOutflowTerms = kStrengthTerms + kErrorNodes.count;
inline constexpr int kTrendTerms = kOutflowTerms + kOutflowNodes.count * kOutflowPowers;
inline constexpr int kTrends = 5;
inline constexpr int kTerms = kTrendTerms + kTrends;

constexpr Size size_of_term(int term) {
  if (term < kZeroTerm) return Size::MeanFlow;
  if (term < kStrengthTerms) return Size::DopplerZero;
  if (term < kOutflowTerms) return Size::ErrorByStrength;
  return term < kTrendTerms ? Size::MeanOutflow : Size::DopplerTrend;
}

/// At one pixel: observed = the sum of each factor times its unknown, plus noise.
struct Equation {
  int row = 0;
  int col = 0;
  double observed = 0;
  std::array<double, kFields> fields{};
  Vec3 across;  ///< The factors of the derivatives of V along a row, per pixel.
  Vec3 up;
  std::array<double, kTerms> terms{};
  /// The noise's variance is the sum of these, each times the square of its size.
  std::array<double, kNoises> noise{};

  bool is_induction() const { return noise[static_cast<int>(Size::BrNoise) - kFirstNoise] > 0; }
  double& noise_of(Size size) { return noise[static_cast<int>(size) - kFirstNoise]; }
  double variance(Size size, const Sizes& sizes) const {
    return noise[static_cast<int>(size) - kFirstNoise] * sizes[size] * sizes[size];
  }
  double variance(const Sizes& sizes) const {
    double sum = 0;
    for (int n = kFirstNoise; n < kSizes; ++n) sum += variance(Size{n}, sizes);
    return sum;
  }
};

using Equations = std::vector<Equation>;

/// How the smoothed induction equation is sampled. Neighbouring equations share some of their noise.
struct Sampling {
  Shape stride{1, 1};
  double correlation = 0;  ///< Of the noise of two neighbours.
  double overlap = 1;      ///< This many equations hold as much as one independent equation would.
};

}  // namespace poynting::fit
