#pragma once

#include <functional>

#include "inversion/inductive.hpp"

namespace poynting {

using CellVector = Horizontal<Cell, Cell>;

/// How far off the totals of one solution may be. Only a method with a posterior has one.
class Uncertainty {
 public:
  /// Gives the vector u of total k, which is the integral of r^ . (cE x u), with areas in km^2.
  using Totals = std::function<CellVector(int k)>;

  virtual ~Uncertainty() = default;
  /// The standard deviation of each total. The decomposition is that of the solution's grid.
  virtual std::vector<double> deviations(const Decomposition& decomposition, int count,
                                         const Totals& totals) const = 0;
};

}  // namespace poynting
