// The Thomas algorithm, with one wavenumber in each lane.
#include "simd/jobs.hpp"
#include "simd/kernels/lanes.hpp"

namespace poynting::simd {

template <Level>
void SweepJob::run() const {
  constexpr int kVectors = kStrip / kLanes;
  const SweepJob job = *this;  // A copy, which the stores below cannot alias.
  Registers<kVectors> carried{};
  for (Index j = job.first_wanted; j < job.rows; ++j) {
    const bool has_source = j >= job.first && j < job.end;
    const double coupling = job.below[j];
    POYNTING_UNROLL
    for (Index v = 0; v < kVectors; ++v) {
      const Index at = j * kStrip + v * kLanes;
      const Lanes value = has_source ? job.scale * load(job.source + at) : Lanes{};
      carried[v] = (coupling * carried[v] - value) * load(job.inverse_pivots + at);
      store(job.solution + at, carried[v]);
    }
  }
  for (Index j = job.rows - 2; j >= job.first_wanted; --j) {
    const double coupling = job.above[j];
    POYNTING_UNROLL
    for (Index v = 0; v < kVectors; ++v) {
      const Index at = j * kStrip + v * kLanes;
      carried[v] = load(job.solution + at) + coupling * load(job.inverse_pivots + at) * carried[v];
      store(job.solution + at, carried[v]);
    }
  }
}

template void SweepJob::run<kLevel>() const;

}  // namespace poynting::simd
