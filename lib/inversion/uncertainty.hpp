#pragma once

#include <functional>

#include "inversion/inductive.hpp"

namespace poynting {

using CellVector = Horizontal<Cell, Cell>;

/// The standard deviation of a rate, and those of two of its parts. The rest is new in each pair.
struct Deviation {
  double whole = 0;
  double lasting = whole;  ///< It stays from pair to pair: flows that the data cannot show.
  double shared = 0;       ///< From a record's noise, which enters its two pairs with opposite signs.
};

struct RateDeviations {
  Deviation energy;
  Deviation helicity;
};

/// How far off the totals of one solution may be. Only a method with a posterior has one.
class Uncertainty {
 public:
  /// Gives the vector u of total k, which is the integral of r^ . (cE x u), with areas in km^2. It is called
  /// for each k in turn.
  using Totals = std::function<CellVector(int k)>;

  virtual ~Uncertainty() = default;
  /// The standard deviation of each total. The decomposition is that of the solution's grid.
  virtual std::vector<Deviation> deviations(const Decomposition& decomposition, int count,
                                            const Totals& totals) const = 0;
};

}  // namespace poynting
