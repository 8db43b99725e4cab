#pragma once

#include "inversion/fit/system.hpp"
#include "inversion/velocity.hpp"

namespace poynting::fit {

/// What the uncertainty of a total needs beside N.
struct Noise {
  double overlap;  ///< N counts the induction equations as independent, and so is this many times too large.
  double br_rate;  ///< At one pixel, in G/s. The Faraday step passes it on to E.
};

/// The solved fit: a Gaussian with the mean N^-1 A' W y and the covariance N^-1.
class Posterior final : public Uncertainty {
 public:
  /// V is 0 outside `reach`. Throws a DataError if the equations have no solution.
  Posterior(System system, const Sizes& sizes, Bitmap reach, TotalWeights weights, Noise noise);

  /// In km/s, on the scene's pixels.
  Array<Vec3> velocity() const;
  /// The right-hand side of an equation inside the reach.
  double predict(const Equation& equation) const;
  double term(int index) const { return mean_[system_.term(index)]; }
  double term_deviation(int index) const;

  std::vector<Deviation> deviations(const Decomposition& decomposition, int count,
                                    const Totals& totals) const override;
  /// Of g' c, for each column g.
  std::vector<Deviation> deviations_of(const Image& gradients) const;

 private:
  std::array<double, kFields> fields_at(int j, int i) const;

  System system_;
  Sizes sizes_;
  SparseCholesky factor_;
  std::vector<double> mean_;
  Bitmap reach_;
  TotalWeights weights_;
  Noise noise_;
};

}  // namespace poynting::fit
