// The two matrix products of the potential field. A BLAS would bring its own threads, and results that
// depend on their number.
#include "simd/jobs.hpp"
#include "simd/kernels/lanes.hpp"

namespace poynting::simd {
namespace {

/// As many vectors side by side as leave the accumulators in registers.
constexpr int kWide = kLanes == 8 ? 4 : 2;

template <int Layers>
POYNTING_INLINE void combine_tile(const CombineJob job, const double* basis, Index layer, Index offset) {
  const double* weights = job.weights + layer * job.terms;
  Registers<Layers * kWide> sums{};
  for (Index k = 0; k < job.terms; ++k) {
    POYNTING_UNROLL
    for (Index l = 0; l < Layers; ++l) {
      POYNTING_UNROLL
      for (Index v = 0; v < kWide; ++v)
        sums[l * kWide + v] += weights[l * job.terms + k] * load(basis + k * kStrip + v * kLanes);
    }
  }
  POYNTING_UNROLL
  for (Index k = 0; k < Index{Layers} * kWide; ++k) {
    store(job.outputs[layer + k / kWide] + offset + k % kWide * kLanes, sums[k]);
  }
}

}  // namespace

template <Level>
void CombineJob::run() const {
  constexpr int kLayers = 6;
  for (Index strip = 0; strip < strips; ++strip) {
    const double* from = basis + strip * terms * kStrip;
    const Index to = offset + strip * kStrip;
    const double* ahead = from + terms * kStrip;
    Index layer = 0;
    for (; layer + kLayers <= layers; layer += kLayers) {
      for (Index x = 0; x < kStrip; x += Index{kWide} * kLanes) {
        // The hardware cannot follow so many streams, so the next strip is fetched while this one is summed.
        for (Index k = 0; k < kWide * kLanes * 8; k += 8, ahead += 8) __builtin_prefetch(ahead, 0, 2);
        for (Index l = 0; l < kLayers; ++l) {
          for (Index k = 0; k < kWide * kLanes; k += 8)
            __builtin_prefetch(outputs[layer + l] + to + kStrip + x + k, 1);
        }
        combine_tile<kLayers>(*this, from + x, layer, to + x);
      }
    }
    for (; layer < layers; ++layer) {
      for (Index x = 0; x < kStrip; x += Index{kWide} * kLanes)
        combine_tile<1>(*this, from + x, layer, to + x);
    }
  }
}

template <Level>
void GramJob::run() const {
  for (Index a = 0; a < count; a += 4) {
    for (Index b = 0; b < a + 4; b += kWide) {
      Registers<4 * kWide> sums{};
      for (Index x = 0; x < length; x += kLanes) {
        POYNTING_UNROLL
        for (Index k = 0; k < Index{4} * kWide; ++k) {
          sums[k] +=
              load(vectors + (a + k / kWide) * length + x) * load(vectors + (b + k % kWide) * length + x);
        }
      }
      POYNTING_UNROLL
      for (Index k = 0; k < Index{4} * kWide; ++k) {
        double total = 0;
        for (int lane = 0; lane < kLanes; ++lane) total += sums[k][lane];
        products[(a + k / kWide) * count + b + k % kWide] += weight * total;
      }
    }
  }
}

template void CombineJob::run<kLevel>() const;
template void GramJob::run<kLevel>() const;

}  // namespace poynting::simd
