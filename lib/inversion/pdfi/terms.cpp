#include "inversion/pdfi/terms.hpp"

#include "base/angles.hpp"
#include "grid/operators.hpp"

namespace poynting {

void doppler_targets(const Midpoint& mean, const PdfiOptions& options, int j, int first,
                     std::span<AxisAndField> targets) {
  // Each step waits for a root or a division, so each has a loop of its own, in which the waits overlap.
  const int count = static_cast<int>(targets.size());
  Buffer<double> weights(count);  // w_LOS, and before that its logarithm
  for (int k = 0; k < count; ++k) {
    const Vec3 b = mean.b(j, first + k);
    const Vec3 sight = mean.sight(j, first + k);
    const double transverse = length(b - dot(b, sight) * sight);
    const double along = options.los_field == LosField::Exact
                             ? dot(b, sight)
                             : length(Vec3{b.x * sight.x, b.y * sight.y, b.z * sight.z});
    weights[k] = transverse == 0 ? -HUGE_VAL : -square(along / transverse / options.sigma_pil);
    targets[k].field = cross(mean.los_velocity(j, first + k), b);
  }
  for (double& weight : weights) weight = std::exp(weight);
  for (int k = 0; k < count; ++k) {
    const Vec3 u = weights[k] * targets[k].field;
    // The axis has full weight however small u is, until |u| underflows to 0, so the place of that step
    // shapes the result. To agree with the JSOC, keep subnormals on (no -ffast-math, no flush to zero), keep
    // hypot out of length(), and let the iterative method normalise again: a subnormal |u|^2 has few digits.
    targets[k] = {unit(u), u};
  }
}

ScalarPotential doppler_potential(const IterativeMethod& method, const Midpoint& mean,
                                  const Mask<Corner>& mask, const PdfiOptions& options) {
  Mask<Corner> where = mask;
  if (options.doppler_region == DopplerRegion::RadialPils) {
    const CornerVector b =
        make_corner_vector(mask.cells(), [&](int j, int i) { return mask(j, i) * mean.b(j, i); });
    const Bitmap near = near_radial_inversion_lines(b.h.lon, b.h.lat, b.r);
    where.assign([&](int j, int i) { return mask(j, i) & near(j, i); });
  }
  return method.solve(where, std::bind_front(doppler_targets, mean, options), options.iterations);
}

Field<Corner> flct_potential(const Patch& patch, const CornerSolver& solver, const Midpoint& mean,
                             const Masks& masks, double sigma_pil) {
  // (1 - w_r) V x Br r^ on the edge from corner (j, i) to corner (k, l).
  const auto advected = [&](int j, int i, int k, int l) {
    const Vec3 b = 0.5 * (mean.b(j, i) + mean.b(k, l));
    const double horizontal = (b.x * b.x + b.y * b.y) * square(sigma_pil);
    // w_r. Below exp(-40) it is lost in the rounding of 1 - w_r.
    const double weight = b.z * b.z >= 40 * horizontal ? 0.0 : std::exp(-b.z * b.z / horizontal);
    return (1 - weight) * cross(0.5 * (mean.velocity(j, i) + mean.velocity(k, l)), Vec3{0, 0, b.z});
  };
  const EdgeVector u{make_masked(masks.theta_edge, [&](int j, int i) { return advected(j, i, j, i + 1).x; }),
                     make_masked(masks.phi_edge, [&](int j, int i) { return advected(j, i, j + 1, i).y; })};
  return solver.solve(divergence(patch, u));
}

ScalarPotential ideal_potential(const IterativeMethod& method, const Midpoint& mean, const Mask<Corner>& mask,
                                const ElectricField& so_far, int iterations) {
  return method.solve(mask, one_by_one([&](int j, int i) {
                        return AxisAndField{mean.b(j, i), at_corner(so_far, j, i)};
                      }),
                      iterations);
}

}  // namespace poynting
