#pragma once

#include "budget/total.hpp"
#include "inversion/method.hpp"

namespace poynting {

/// Each in its unit per second.
using RateTotals = std::map<const Total*, double>;

/// The density of each total of one solution, and the fields that several of them need. Each is computed when
/// it is first asked for, so this is not safe to share among threads.
class FluxMaps {
 public:
  /// The solution outlives this. With a cut on |Br|, in G, the record has the totals of the winding too.
  FluxMaps(const Patch& patch, const Solution& solution, std::optional<double> winding_cut = {});

  const Patch& patch() const { return patch_; }
  const Solution& solution() const { return solution_; }
  const Mask<Cell>& mask() const { return solution_.masks.cell; }
  std::optional<double> winding_cut() const { return winding_cut_; }
  /// The mean of the two times.
  const MagneticField& b() const { return b_; }
  /// The open P of the masked Br.
  const Field<GhostedCell>& poloidal() const;
  /// B_h less the open potential field.
  const FaceVector& non_potential() const;
  /// With the open A_P.
  const Fluxes& emergence() const;

  /// A further field that several totals share. It is computed once for each function.
  const CellVector& shared(CellVector (*compute)(const FluxMaps&)) const;

  /// Null if the total has none, or the record lacks it.
  const Field<Cell>* density(const Total& total) const;
  /// Of all totals that the record has.
  RateTotals totals(const Mask<Cell>& cells) const;

 private:
  Patch patch_;
  const Solution& solution_;
  std::optional<double> winding_cut_;
  MagneticField b_;
  mutable std::map<CellVector (*)(const FluxMaps&), CellVector> shared_;
  mutable std::optional<Field<GhostedCell>> poloidal_;
  mutable std::optional<FaceVector> non_potential_;
  mutable std::optional<Fluxes> emergence_;
  mutable std::map<const Total*, Total::Density> densities_;
};

struct MagneticFlux {
  double net = 0;  ///< Both in Mx.
  double absolute = 0;
};
MagneticFlux magnetic_flux(const Patch& patch, const Field<Cell>& br, const Mask<Cell>& cells);

}  // namespace poynting
