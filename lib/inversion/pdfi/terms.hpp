#pragma once

#include "inversion/method.hpp"
#include "inversion/pdfi/iterative.hpp"

/// The three curl-free terms of cE, in G km/s.
namespace poynting {

/// The axes and the fields that the Doppler term gives the iterative method: its Targets.
/// Fisher et al. (2020), eqs. 16 to 18.
void doppler_targets(const Midpoint& mean, const PdfiOptions& options, int j, int first,
                     std::span<AxisAndField> targets);

/// Fisher et al. (2020), eqs. 19 and 20.
ScalarPotential doppler_potential(const IterativeMethod& method, const Midpoint& mean,
                                  const Mask<Corner>& mask, const PdfiOptions& options);

/// The potential whose gradient has the divergence of the advected radial field, (1 - w_r) V x Br r^.
/// Fisher et al. (2020), eqs. 21 to 24.
Field<Corner> flct_potential(const Patch& patch, const CornerSolver& solver, const Midpoint& mean,
                             const Masks& masks, double sigma_pil);

/// The potential whose gradient cancels the component of `so_far` along B.
/// Fisher et al. (2020), eqs. 25 to 27.
ScalarPotential ideal_potential(const IterativeMethod& method, const Midpoint& mean, const Mask<Corner>& mask,
                                const ElectricField& so_far, int iterations);

}  // namespace poynting
