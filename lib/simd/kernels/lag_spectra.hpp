#pragma once

#include "simd/kernels/boxes.hpp"

/// The cross-correlation of FLCT's boxes is the sum of a(r) b(r + lag). boxes.hpp gives the transforms
/// A_y(kx) and B_y(kx) of their rows. The row of lags with the shift s along y is the forward transform, over
/// kx, of
///   C_s(kx) = the sum over y of A_y(kx) conj(B_(y+s)(kx)).
/// There are two ways to C. Transforms along y give all of its rows. Plain sums give three rows in less than
/// half that time.
namespace poynting::simd {
inline namespace POYNTING_LEVEL {

inline constexpr int kBoundsAtOnce = 6;

POYNTING_INLINE Complex times_conjugate(const Complex& a, const Complex& b) {
  return {a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im};
}

/// Written so that it takes four fused steps.
POYNTING_INLINE Complex plus_times_conjugate(const Complex& sum, const Complex& a, const Complex& b) {
  return {sum.re + a.re * b.re + a.im * b.im, sum.im + a.im * b.re - a.re * b.im};
}

/// The rows of C. They count from the lag -n/2.
template <int Side>
class LagSpectra {
 public:
  LagSpectra(const Boxes<Side>& boxes, const BoxTransform<Side>& transform, const double* filter,
             Space& space)
      : boxes_(boxes),
        transform_(transform),
        filter_(filter),
        spectra_(space.take<Complex>(n() * half())),
        product_(space.take<Complex>(2 * n())),
        norms_(space.take<Lanes>(3 * n() + kBoundsAtOnce)),
        bounds_(space.take<Lanes>(n() + kBoundsAtOnce)) {}

  /// For kx below n/2. Column 0 holds the wavenumber n/2 as its imaginary part.
  const Complex* row(Index y) const { return spectra_ + y * half(); }

  /// Fills all rows, times n.
  void transform_all_rows() const {
    for (Index kx = 0; kx < half(); ++kx) transform_column(kx);
  }

  /// The filter mixes rows, so only transforms can apply it.
  bool can_sum() const { return filter_ == nullptr; }

  [[gnu::noinline, gnu::flatten]] void sum_row(Index y) const {
    sum_column<1, true>(y, 0);
    for (Index kx = 1; kx < half(); ++kx) sum_column<1, false>(y, kx);
  }

  /// The lags -1, 0 and 1. Also finds the norms of the boxes' rows, whose slow square roots run beside the
  /// sums.
  [[gnu::noinline, gnu::flatten]] void sum_middle_rows() const {
    for (Index kx = 0; kx < half(); ++kx) {
      for (const Index slot : {kx, half() + kx}) {
        norms_[slot] = boxes_.row_norm(0, slot);
        norms_[n() + slot] = norms_[2 * n() + slot] = boxes_.row_norm(1, slot);
      }
      kx == 0 ? sum_column<3, true>(half() - 1, 0) : sum_column<3, false>(half() - 1, kx);
    }
  }

  /// After sum_middle_rows. By Cauchy and Schwarz, no lag of the row s exceeds the sum over y of |a_y|
  /// |b_(y+s)|.
  [[gnu::noinline]] void bound_outer_rows() const {
    const Index count = n();
    const Lanes* first = norms_;
    for (Index shift = 2; shift < count - 1; shift += kBoundsAtOnce) {
      const Lanes* second = first + count + shift;
      Registers<kBoundsAtOnce> sums{};
      POYNTING_UNROLL
      for (Index slot = 0; slot < count; ++slot) {
        POYNTING_UNROLL
        for (Index k = 0; k < kBoundsAtOnce; ++k) sums[k] += first[slot] * second[slot + k];
      }
      POYNTING_UNROLL
      for (Index k = 0; k < kBoundsAtOnce; ++k) bounds_[shift + k] = static_cast<double>(count) * sums[k];
    }
  }

  Lanes bound(Index y) const { return bounds_[wrapped(y)]; }

 private:
  Index n() const { return transform_.n(); }
  Index half() const { return n() / 2; }
  Index wrapped(Index step) const { return transform_.wrapped(step); }

  /// Sums C for `Count` rows from `first`. Column 0 holds two real wavenumbers.
  template <int Count, bool IsColumn0>
  POYNTING_INLINE void sum_column(Index first, Index kx) const {
    const BoxColumn a = boxes_.column(0, kx);
    const BoxColumn b = boxes_.column(1, kx);
    const Index count = n();
    Index next = wrapped(first);
    constexpr int kChains = Count == 1 ? 2 : 1;  // One row alone would wait for its own sum.
    Points<kChains * Count> sums;
    Points<Count> met;  // The rows of b that the present row of a meets.
    const auto advance = [&] {
      POYNTING_UNROLL
      for (int k = 1; k < Count; ++k) met[k - 1] = met[k];
      met[Count - 1] = b(next);
      next = next + 1 == count ? 0 : next + 1;
    };
    POYNTING_UNROLL
    for (int k = 0; k < Count; ++k) sums[k] = sums[(kChains - 1) * Count + k] = met[k] = {Lanes{}, Lanes{}};
    POYNTING_UNROLL
    for (int k = 1; k < Count; ++k) advance();
    POYNTING_UNROLL
    for (Index slot = 0; slot < count; ++slot) {
      advance();
      const Complex value = a(slot);
      POYNTING_UNROLL
      for (int k = 0; k < Count; ++k) {
        Complex& sum = sums[slot % kChains * Count + k];
        sum = IsColumn0 ? Complex{sum.re + value.re * met[k].re, sum.im + value.im * met[k].im}
                        : plus_times_conjugate(sum, value, met[k]);
      }
    }
    POYNTING_UNROLL
    for (int k = 0; k < Count; ++k)
      spectra_[(first + k) * half() + kx] = kChains == 1 ? sums[k] : sums[0] + sums[Count];
  }

  /// The cross spectrum of the two real wavenumbers in column 0, as one sequence again.
  void multiply_column0() const {
    Complex* a = product_;
    Complex* b = product_ + n();
    const double gain = filter_ != nullptr ? filter_[half()] / 4 : 0.25;
    const Index count = n();
    transform_(boxes_.column(1, 0), [b](Index ky, const Complex& value) { b[ky] = value; });
    POYNTING_UNROLL
    for (Index ky = 0; ky <= count / 2; ++ky) {
      const Index mirror = ky == 0 ? 0 : count - ky;
      const Complex low =
          0.25 * times_conjugate(of_real_part(a[ky], a[mirror]), of_real_part(b[ky], b[mirror]));
      const Complex high =
          gain * times_conjugate(of_imaginary_part(a[ky], a[mirror]), of_imaginary_part(b[ky], b[mirror]));
      a[ky] = {low.re - high.im, low.im + high.re};
      a[mirror] = {low.re + high.im, high.re - low.im};
    }
  }

  void transform_column(Index kx) const {
    Complex* product = product_;
    transform_(boxes_.column(0, kx), [product](Index ky, const Complex& a) { product[ky] = a; });
    if (kx == 0) {
      multiply_column0();
    } else {
      transform_(boxes_.column(1, kx),
                 [product](Index ky, const Complex& b) { product[ky] = times_conjugate(product[ky], b); });
    }
    for (Index ky = 0; filter_ != nullptr && ky < n(); ++ky)
      product[ky] = filter_[ky] * filter_[kx] * product[ky];
    transform_([product](Index ky) { return product[ky]; },
               [column = spectra_ + kx, this](Index y, const Complex& value) {
                 column[wrapped(y) * half()] = value;
               });
  }

  const Boxes<Side>& boxes_;
  BoxTransform<Side> transform_;
  const double* filter_;
  Complex* spectra_;
  Complex* product_;
  Lanes* norms_;   ///< By slot: those of the first box, and twice over those of the second.
  Lanes* bounds_;  ///< By the index of a row in a transform.
};

}  // namespace POYNTING_LEVEL
}  // namespace poynting::simd
