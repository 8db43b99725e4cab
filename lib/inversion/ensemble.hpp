#pragma once

#include <vector>

#include "inversion/inverter.hpp"

/// Monte Carlo errors: noisy copies of the input, and the spread of what comes out.
namespace poynting {

/// Standard deviations in G, for snapshots that bring none of their own.
struct NoiseLevels {
  double radial = 30;
  double horizontal = 100;
};

/// A copy of an unpadded snapshot with Gaussian noise in B. The same key gives the same noise. Corners
/// without data stay as they are.
Snapshot with_noise(const Snapshot& snapshot, NoiseLevels levels, std::uint64_t key);

/// The standard deviation of a field over samples that are not kept (Welford's method).
template <class Where>
class Spread {
 public:
  void add(const Field<Where>& sample) {
    if (count_++ == 0) mean_ = squares_ = Field<Where>(sample.cells(), 0);
    squares_.assign([&](int j, int i) {
      const double step = sample(j, i) - mean_(j, i);
      mean_(j, i) += step / count_;
      return squares_(j, i) + step * (sample(j, i) - mean_(j, i));
    });
  }
  /// Needs at least two samples.
  Field<Where> deviation() const {
    return make_field<Where>(mean_.cells(),
                             [&](int j, int i) { return std::sqrt(squares_(j, i) / (count_ - 1)); });
  }

 private:
  int count_ = 0;
  Field<Where> mean_;
  Field<Where> squares_;
};

struct Ensemble {
  void add(const Patch& patch, const Solution& sample);

  Spread<ThetaEdge> e_lon;
  Spread<PhiEdge> e_lat;
  Spread<Corner> e_r;
  Spread<Cell> energy;
  Spread<Cell> helicity;
  /// Each sample's totals. Summing them over a series, sample by sample, gives the error of an integral.
  std::vector<double> energy_rates;
  std::vector<double> helicity_rates;
};

}  // namespace poynting
