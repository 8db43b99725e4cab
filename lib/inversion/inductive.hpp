#pragma once

#include "solve/poisson.hpp"

/// The poloidal-toroidal decomposition, and the inductive electric field that follows from it.
namespace poynting {

/// The tangential inductive field on the boundary of a wedge.
enum class BoundaryField {
  /// Uniform along the north and south walls, such that its circulation gives the change in net flux.
  FluxImbalance,
  /// Zero. The change in net flux is then left out, evenly over the patch.
  Zero,
};

/// In G km/s, and its radial derivative in G/s.
struct InductiveField {
  ElectricField e;
  EdgeVector de_dr;
};

/// Decomposes B, or its rate of change, on a wedge or on the whole sphere. Safe to share among threads.
class Decomposition {
 public:
  explicit Decomposition(const Patch& patch);

  const Patch& patch() const { return patch_; }

  /// P, from laplacian(P) = -Br.
  /// Fisher et al. (2020), eq. 9, with the walls of eqs. 56 to 62.
  Field<GhostedCell> poloidal(const Field<Cell>& br, BoundaryField boundary) const;
  /// The same with P = 0 just outside the grid. The walls then have no E across them, and flux can leave
  /// anywhere.
  Field<GhostedCell> grounded_poloidal(const Field<Cell>& br) const;
  /// dP/dr, from laplacian(dP/dr) = div(B_h), with B_h as its gradient on the walls.
  /// Fisher et al. (2020), eq. 11, with the walls of eqs. 63 to 66.
  Field<GhostedCell> poloidal_slope(const FaceVector& bh) const;
  /// T, from laplacian(T) = -r^ . curl(B_h), and 0 on the boundary or on the south pole. It comes times
  /// `factor`. Fisher et al. (2020), eq. 10.
  Field<Corner> toroidal(const FaceVector& bh, double factor = 1) const;

  /// The horizontal field whose curl is minus this rate of change of Br.
  /// Fisher et al. (2020), eqs. 13 and 82.
  EdgeVector horizontal_field(const Field<Cell>& rate, BoundaryField boundary) const;
  /// The field whose curl is minus this rate of change, in all three components.
  /// Fisher et al. (2020), eqs. 8 and 15.
  InductiveField field(const MagneticField& rate, BoundaryField boundary) const;

 private:
  struct Toroidal;

  Patch patch_;
  CellSolver cells_;
  std::shared_ptr<Toroidal> corners_;
};

/// Minus the curl of cE: the dB_h/dt that the field drives.
/// Fisher et al. (2020), eq. 7.
FaceVector horizontal_faraday_rate(const Patch& patch, const InductiveField& field);

}  // namespace poynting
