#pragma once

#include "solve/poisson.hpp"

namespace poynting {

/// A direction, and the field whose component along it the gradient is to match.
struct AxisAndField {
  Vec3 axis;  ///< Of any length. Zero leaves the gradient free.
  Vec3 field;
};

/// Fills in the targets of neighbouring corners of row j, from column i on.
using Targets = std::function<void(int j, int i, std::span<AxisAndField>)>;

template <class Function>
Targets one_by_one(Function target_at) {
  return [target_at](int j, int i, std::span<AxisAndField> targets) {
    for (AxisAndField& target : targets) target = target_at(j, i++);
  };
}

struct ScalarPotential {
  Field<Corner> psi;
  Field<Corner> dpsi_dr;  ///< Empty stands for 0.
};

/// Welsch's iterative method (the paper's section 3.9.2): a potential whose three-dimensional gradient
/// matches a field along an axis. Safe to share among threads.
class IterativeMethod {
 public:
  explicit IterativeMethod(const Patch& patch);

  /// `targets` is asked for the interior corners in `where`, counted on the Corner grid. Elsewhere the
  /// axis is zero. The method makes one starting solve and `iterations` more.
  /// Fisher et al. (2020), eqs. 67 to 77.
  ScalarPotential solve(const Mask<Corner>& where, const Targets& targets, int iterations) const;

 private:
  Patch patch_;
  BlockSolver solver_;
};

/// cE = -grad(psi).
/// Fisher et al. (2020), eqs. 19, 23 and 25.
ElectricField field_of(const Patch& patch, ScalarPotential potential);

}  // namespace poynting
