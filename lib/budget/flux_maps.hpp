#pragma once

#include "budget/rates.hpp"
#include "inversion/method.hpp"

namespace poynting {

/// In erg/s or Mx^2/s.
using RateTotals = std::map<Rate, double>;

/// The flux density of each rate of one solution, and its totals over sets of cells.
class FluxMaps {
 public:
  /// The solution outlives this. The boxed helicity's parts, and G_theta, are there only if it has `parts`.
  FluxMaps(const Patch& patch, const Solution& solution);

  /// The mean of the two times.
  const MagneticField& b() const { return b_; }
  /// Per cm^2. There is none of a shear part, which is the whole less its emergence part.
  const Field<Cell>& density(Rate rate) const;

  RateTotals totals(const Mask<Cell>& cells) const;
  /// The vector u with which the total of one of kMainRates over these cells is the integral of r^ . (cE x
  /// u).
  CellVector weights(Rate rate, const Mask<Cell>& cells, const Decomposition& decomposition,
                     BoundaryField boundary) const;

 private:
  Patch patch_;
  const Solution& solution_;
  MagneticField b_;
  Field<GhostedCell> poloidal_;
  FaceVector non_potential_;  ///< B_h less the potential field.
  std::map<Rate, Field<Cell>> computed_;
};

struct MagneticFlux {
  double net = 0;  ///< Both in Mx.
  double absolute = 0;
};
MagneticFlux magnetic_flux(const Patch& patch, const Field<Cell>& br, const Mask<Cell>& cells);

}  // namespace poynting
