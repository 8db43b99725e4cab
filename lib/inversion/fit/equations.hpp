#pragma once

#include "inversion/fit/normal_equations.hpp"
#include "inversion/velocity.hpp"

namespace poynting {

/// The three components of V, and the flow along B.
enum Unknown { kLon, kLat, kRadial, kParallel };

/// The fit's equations at the pixels of a scene, each over its standard deviation.
class Equations {
 public:
  Equations(const Problem& problem, const Scene& scene, const FitOptions& options, bool with_doppler);

  /// The pixels that may have an equation.
  const Bitmap& reach() const { return reach_; }
  std::ptrdiff_t induction_count() const { return std::count(induction_.begin(), induction_.end(), 1); }
  /// Fills the first columns of `rows`, and returns how many.
  Eigen::Index of_span(const Knots& knots, int row, int col, NormalEquations::SpanRows& rows) const;
  /// About how fast the flows are, in km/s, that this velocity misses and that noise does not explain.
  double missed_speed(const Array<Vec3>& velocity) const;

 private:
  /// In km/s, toward the observer.
  double approach(int j, int i) const;
  void induction(const Knots& knots, int j, int i, double* out) const;
  void doppler(const Knots& knots, int j, int i, double* out) const;

  const Problem& problem_;
  const Scene& scene_;
  const FitOptions& options_;
  double area_;
  double samples_;
  std::array<Image, 3> b_;
  Image rate_;
  Bitmap induction_;
  Bitmap doppler_;
  Bitmap reach_;
};

}  // namespace poynting
