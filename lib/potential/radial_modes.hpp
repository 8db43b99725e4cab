#pragma once

#include <vector>

#include "grid/array.hpp"

namespace poynting {

/// How a horizontal eigenmode with eigenvalue lambda falls off over the faces q = 0 to p. With f[0] = 1:
///   coupling[q-1] (f[q] - f[q-1]) + coupling[q] (f[q] - f[q+1]) + lambda weight[q] f[q] = 0,
/// where f[p+1] counts as 0, so that coupling[p] = 0 closes the top.
struct RadialProblem {
  std::vector<double> coupling;
  std::vector<double> weight;
};

/// The exact solution, f[0] to f[p].
std::vector<double> radial_profile(const RadialProblem& problem, double lambda);

/// A sum of few terms that gives the profile for every eigenvalue at once, for q from 1:
///   f[q](lambda) = sum over k of amplitude(q, k) / (shift[k] + lambda).
/// Dividing by shift + lambda is a two-dimensional Helmholtz problem, so no eigenmode is ever needed.
struct RadialModes {
  std::vector<double> shift;
  Image amplitude;
};

/// Accurate to rounding for lambda = 0 and from `lowest` to `highest`. The profiles over that range span a
/// space of few dimensions, on which the radial operator is projected and then diagonalised.
RadialModes reduce(const RadialProblem& problem, double lowest, double highest);

}  // namespace poynting
