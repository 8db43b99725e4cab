#pragma once

#include <valarray>

#include "potential/expansion.hpp"
#include "potential/radial_modes.hpp"

namespace poynting {

/// The radial grid: `count` layers of voxels between the photosphere and the source surface.
struct Layers {
  int count = 1000;
  double top = kSolarRadius;  ///< The height of the source surface, in km.
  double thickness() const { return top / count; }
};

/// The weights of an Expansion's terms that give one map.
using Weights = std::valarray<double>;

enum class RadialEquation {
  Bercik,   ///< For P, with no radial gradient at the top. Fisher et al. (2020), eq. 88.
  Laplace,  ///< For the scalar potential, which is 0 at the top. Their eq. 115.
};

/// A potential u, known on the photosphere from laplacian(u) = -source, continued upward.
/// Its terms are the solutions w of (shift - laplacian) w = source for each radial mode, the source, and u
/// itself. Solving for w, not for u's own modes, means that no field ever needs a second difference of u.
class Continuation {
 public:
  /// Its terms will be those of the expansion from `first_term` on.
  Continuation(const Patch& patch, Layers layers, RadialEquation equation, int first_term);

  int end_term() const { return first_ + rank() + 2; }
  /// Solves for the terms. The source's mean is left out.
  void fill(const Field<Cell>& source, Sides sides, Expansion& expansion) const;

  /// u on radial face q, as weights of an expansion with `terms` terms.
  Weights value(int q, int terms) const;
  /// Minus the Laplacian of u on that face, taken with the photosphere's metric.
  Weights source(int q, int terms) const;

  /// How far the finite-difference equation is from holding on some faces from the bottom to the top, over
  /// the source's peak.
  double residual(Sides sides, const Expansion& expansion) const;

 private:
  int rank() const { return static_cast<int>(modes_.shift.size()); }

  Patch patch_;
  RadialProblem problem_;
  RadialModes modes_;
  std::vector<double> uniform_;  ///< The profile of a horizontally uniform u.
  int first_;
};

/// One row for each of `count` sets of weights.
Image stack(int count, const std::function<Weights(int)>& weights_of);

}  // namespace poynting
