#include "inversion/ensemble.hpp"

#include "base/angles.hpp"
#include "base/noise.hpp"

namespace poynting {

Snapshot with_noise(const Snapshot& snapshot, NoiseLevels levels, std::uint64_t key) {
  const CornerVector& b = *snapshot.b;
  Snapshot noisy = snapshot;
  noisy.b = share(make_corner_vector(b.r.cells(), [&](int j, int i) {
    const Vec3 value = at(b, j, i);
    if (snapshot.sight && length(at(*snapshot.sight, j, i)) == 0 && length(value) == 0) return value;
    const Vec3 sigma = snapshot.b_error ? at(*snapshot.b_error, j, i)
                                        : Vec3{levels.horizontal, levels.horizontal, levels.radial};
    const std::uint64_t index = 3 * (static_cast<std::uint64_t>(j) * b.r.cols() + i);
    return value + Vec3{finite_or_zero(sigma.x) * gaussian_noise(key, index),
                        finite_or_zero(sigma.y) * gaussian_noise(key, index + 1),
                        finite_or_zero(sigma.z) * gaussian_noise(key, index + 2)};
  }));
  return noisy;
}

void Ensemble::add(const Patch& patch, const Solution& sample) {
  e_lon.add(sample.e.h.lon);
  e_lat.add(sample.e.h.lat);
  e_r.add(sample.e.r);
  energy.add(sample.fluxes.energy);
  helicity.add(sample.fluxes.helicity);
  energy_rates.push_back(total(patch, sample.fluxes.energy));
  helicity_rates.push_back(total(patch, sample.fluxes.helicity));
}

}  // namespace poynting
