#include "simd/kernels/fft.hpp"

#include "simd/kernels/codelets.hpp"

namespace poynting::simd {
inline namespace POYNTING_LEVEL {
namespace {

/// Calls butterfly(first element, step, twiddles or null) for every butterfly of a pass.
template <class Butterfly>
POYNTING_INLINE void for_each_butterfly(const FftPass& pass, int length, Sequences all, Butterfly butterfly) {
  const Index span = pass.span;
  const Index radix = pass.radix;
  const Root* twiddles = pass.twiddles.data();
  for (int sequence = 0; sequence < all.count; ++sequence) {
    Complex* data = all.data + sequence * all.distance;
    for (Index block = 0; block < length; block += radix * span) {
      for (Index j = 0; j < span; ++j) {
        butterfly(data + (block + j) * all.stride, span * all.stride,
                  j == 0 ? nullptr : twiddles + j * radix);
      }
    }
  }
}

template <int Radix>
[[gnu::noinline, gnu::flatten]] void codelet_pass(const FftPass& pass, int length, Sequences all) {
  for_each_butterfly(pass, length, all, [](Complex* x, Index step, const Root* twiddles) {
    const auto load = [=](int t) { return x[t * step]; };
    if (twiddles == nullptr)
      return dft<Radix>(load, [=](int t, const Complex& value) { x[t * step] = value; });
    dft<Radix>(load,
               [=](int t, const Complex& value) { x[t * step] = t == 0 ? value : value * twiddles[t]; });
  });
}

/// odd_dft for a length known only at run time.
void direct_butterfly(const FftPass& pass, Complex* x, Index step, Complex* work) {
  const Index half = pass.radix / 2;
  const Complex first = x[0];
  Complex total = first;
  for (Index j = 0; j < half; ++j) {
    work[2 * j] = x[(j + 1) * step] + x[(2 * half - j) * step];
    work[2 * j + 1] = x[(j + 1) * step] - x[(2 * half - j) * step];
    total = total + work[2 * j];
  }
  x[0] = total;
  constexpr int kAtOnce = kLanes == 8 ? kDirectBlock : kDirectBlock / 2;  // As many as the registers hold.
  for (Index k = 0; k < half; k += kAtOnce) {
    const Root* roots = pass.matrix.data() + k / kDirectBlock * kDirectBlock * half + k % kDirectBlock;
    Points<kAtOnce> even;
    Points<kAtOnce> odd;
    POYNTING_UNROLL
    for (int b = 0; b < kAtOnce; ++b) {
      even[b] = first;
      odd[b] = {Lanes{}, Lanes{}};
    }
    for (Index j = 0; j < half; ++j, roots += kDirectBlock) {
      POYNTING_UNROLL
      for (int b = 0; b < kAtOnce; ++b) {
        even[b] = even[b] + roots[b].re * work[2 * j];
        odd[b] = odd[b] + roots[b].im * work[2 * j + 1];
      }
    }
    POYNTING_UNROLL
    for (int b = 0; b < kAtOnce; ++b) {
      if (k + b >= half) continue;
      x[(k + b + 1) * step] = even[b] + times_i(odd[b]);
      x[(2 * half - k - b) * step] = even[b] - times_i(odd[b]);
    }
  }
}

void rader_butterfly(const FftPass& pass, Complex* x, Index step, Complex* work) {
  const RaderPlan& rader = *pass.rader;
  const int length = rader.convolution.length;
  const int* position = rader.convolution.position.data();
  Complex* product = work + length;
  const Complex first = x[0];
  for (int q = 0; q < pass.radix - 1; ++q) work[q] = x[rader.gather[q] * step];
  for (int q = pass.radix - 1; q < length; ++q) work[q] = {Lanes{}, Lanes{}};
  fft(rader.convolution, {work}, product + length);
  x[0] = first + work[0];
  // A forward transform of the reversed spectrum is the inverse transform.
  product[0] = work[0] * rader.kernel[0] + first;
  for (int k = 1; k < length; ++k) product[length - k] = work[position[k]] * rader.kernel[k];
  fft(rader.convolution, {product}, product + length);
  for (int q = 0; q < pass.radix - 1; ++q) x[rader.scatter[q] * step] = product[position[q]];
}

template <int... Radices>
bool try_codelets(const FftPass& pass, int length, Sequences all) {
  return ((pass.radix == Radices && (codelet_pass<Radices>(pass, length, all), true)) || ...);
}

}  // namespace

void fft(const FftPlan& plan, Sequences sequences, Complex* work) {
  for (const FftPass& pass : plan.passes) {
    if (try_codelets<2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 16, 17, 19, 20>(pass, plan.length, sequences))
      continue;
    for_each_butterfly(pass, plan.length, sequences, [&](Complex* x, Index step, const Root* twiddles) {
      (pass.rader ? rader_butterfly : direct_butterfly)(pass, x, step, work);
      for (int t = 1; twiddles != nullptr && t < pass.radix; ++t) x[t * step] = x[t * step] * twiddles[t];
    });
  }
}

}  // namespace POYNTING_LEVEL
}  // namespace poynting::simd
