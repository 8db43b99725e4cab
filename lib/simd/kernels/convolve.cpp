// A cyclic convolution down columns, with one column in the real part of each lane and its twin in the
// imaginary part. The kernel's spectrum is real, so the two parts never mix. A second forward transform
// undoes the first, but leaves the rows in reverse order.
#include "simd/jobs.hpp"
#include "simd/kernels/fft.hpp"

namespace poynting::simd {

template <Level>
void ConvolveJob::run() const {
  const ConvolveJob job = *this;  // A copy, which the stores below cannot alias.
  const Index n = job.plan->length;
  const int* position = job.plan->position.data();
  auto* values = reinterpret_cast<Complex*>(scratch(std::size_t{2} * kLanes * (2 * n + job.plan->work)));
  Complex* filtered = values + n;
  for (int first = 0; first < job.count; first += kLanes) {
    for (Index j = 0; j < job.rows_in; ++j) {
      Lanes re{};
      Lanes im{};
      POYNTING_UNROLL
      for (int lane = 0; lane < kLanes; ++lane) {
        re[lane] = job.columns[first + lane][j * kStrip];
        im[lane] = job.twins[first + lane][j * kStrip];
      }
      values[j] = {re, im};
    }
    for (Index j = job.rows_in; j < n; ++j) values[j] = {Lanes{}, Lanes{}};
    fft(*job.plan, {values}, filtered + n);
    for (Index k = 0; k < n; ++k) {
      const Lanes factor = load(job.spectrum + (2 * k <= n ? k : n - k) * kMostLanes + first);
      filtered[k] = {factor * values[position[k]].re, factor * values[position[k]].im};
    }
    fft(*job.plan, {filtered}, filtered + n);
    for (Index j = 0; j < job.rows_out; ++j) {
      const Index row = job.first_out + j;
      const Complex value = filtered[position[row > 0 ? n - row : -row]];
      POYNTING_UNROLL
      for (int lane = 0; lane < kLanes; ++lane) {
        job.columns[first + lane][j * kStrip] = value.re[lane];
        job.twins[first + lane][j * kStrip] = value.im[lane];
      }
    }
  }
}

template void ConvolveJob::run<kLevel>() const;

}  // namespace poynting::simd
