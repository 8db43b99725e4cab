#pragma once

#include "inversion/inverter.hpp"
#include "support.hpp"
#include "synth/rings.hpp"

namespace poynting {

inline Snapshot random_snapshot(Shape cells, int seed) {
  const CornerVector sight = noisy_corners(cells, seed + 7);
  return {share(300 * noisy_corners(cells, seed)), share(noisy_corners(cells, seed + 3).h),
          share(500 * noise<Corner>(cells, seed + 6)),
          share(make_corner_vector(cells,
                                   [&](int j, int i) {
                                     return unit(at(sight, j, i) + Vec3{0, 0, 4});
                                   })),
          nullptr};
}

struct Rings {
  Patch inner = wedge({90, 100}, -16, 2.7, 3);
  Padding padding = choose_padding(inner.cells(), 20);
  Patch patch = Patch::spherical(padding.around(inner.cells()), inner.latitude(-padding.south),
                                 0.03 * kDegree, 0.03 * kDegree, kSolarRadius);
  EmergingRings rings{inner, {}, {208, 0, -55}};

  Solution solve(const PdfiOptions& options) const { return invert({options}); }
  Solution invert(const InversionOptions& options) const {
    return Inverter(patch).solve(pad(rings.observe(0), padding), pad(rings.observe(720), padding), 720,
                                 options);
  }
};

}  // namespace poynting
