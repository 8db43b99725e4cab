#pragma once

#include "grid/snapshot.hpp"
#include "inversion/pdfi/iterative.hpp"
#include "inversion/pdfi/options.hpp"

/// The three curl-free terms of cE, in G km/s.
namespace poynting {

/// Two snapshots without missing values, seen at the time halfway between them.
struct Midpoint {
  const Snapshot& before;
  const Snapshot& after;

  Vec3 b(int j, int i) const { return 0.5 * (at(*before.b, j, i) + at(*after.b, j, i)); }
  /// Not renormalised.
  Vec3 sight(int j, int i) const { return 0.5 * (at(*before.sight, j, i) + at(*after.sight, j, i)); }
  /// In km/s.
  Vec3 los_velocity(int j, int i) const {
    return -0.5e-3 * ((*before.doppler)(j, i) + (*after.doppler)(j, i)) * sight(j, i);
  }
  Vec3 velocity(int j, int i) const {
    return {0.5 * (before.velocity->lon(j, i) + after.velocity->lon(j, i)),
            0.5 * (before.velocity->lat(j, i) + after.velocity->lat(j, i)), 0};
  }
};

/// The axis and the field that the Doppler term gives the iterative method at one corner.
AxisAndField doppler_target(Vec3 b, Vec3 sight, Vec3 los_velocity, const PdfiOptions& options);

ScalarPotential doppler_potential(const IterativeMethod& method, const Midpoint& mean,
                                  const Mask<Corner>& mask, const PdfiOptions& options);

/// The potential whose gradient has the divergence of the advected radial field, (1 - w_r) V x Br r^.
Field<Corner> flct_potential(const Patch& patch, const CornerSolver& solver, const Midpoint& mean,
                             const Masks& masks, double sigma_pil);

/// The potential whose gradient cancels the component of `so_far` along B.
ScalarPotential ideal_potential(const IterativeMethod& method, const Midpoint& mean, const Mask<Corner>& mask,
                                const ElectricField& so_far, int iterations);

}  // namespace poynting
