#pragma once

#include "simd/kernels/lanes.hpp"

namespace poynting::simd {
inline namespace POYNTING_LEVEL {

/// `count` sequences, `distance` elements apart, whose own elements are `stride` apart.
struct Sequences {
  Complex* data;
  Index stride = 1;
  int count = 1;
  Index distance = 0;
};

/// Transforms in place, leaving frequency k at plan.position[k]. `work` holds plan.work elements.
void fft(const FftPlan& plan, Sequences sequences, Complex* work);

}  // namespace POYNTING_LEVEL
}  // namespace poynting::simd
