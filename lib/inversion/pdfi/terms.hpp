#pragma once

#include "inversion/method.hpp"
#include "inversion/pdfi/iterative.hpp"

/// The three curl-free terms of cE, in G km/s.
namespace poynting {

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
