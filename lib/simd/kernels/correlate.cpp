// Finds the peak of the cross-correlation of FLCT's boxes: the sum of a(r) b(r + lag).
//
// boxes.hpp gives the transforms A_y(kx) and B_y(kx) of the boxes' rows. The row of lags with the shift s
// along y is the forward transform, over kx, of C_s(kx) = the sum over y of A_y(kx) conj(B_(y+s)(kx)).
// There are two ways to C. Transforms along y give all of its rows. Plain sums give three rows in less than
// half that time. Usually the peak is near lag 0, and a bound proves that no other row can reach it.
#include <algorithm>

#include "simd/kernels/boxes.hpp"

namespace poynting::simd {
namespace {

/// With more rows than these left to sum, transforms are faster.
constexpr int kMostExtraRows = 4;
/// Where the sums keep failing, as in noise, they are tried again only after up to this many rows of pixels.
constexpr int kLongestPause = 15;
constexpr int kBoundsAtOnce = 6;

POYNTING_INLINE Complex times_conjugate(const Complex& a, const Complex& b) {
  return {a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im};
}

/// Written so that it takes four fused steps.
POYNTING_INLINE Complex plus_times_conjugate(const Complex& sum, const Complex& a, const Complex& b) {
  return {sum.re + a.re * b.re + a.im * b.im, sum.im + a.im * b.re - a.re * b.im};
}

/// The correlations around kLanes neighbouring pixels. Rows and columns of lags count from the lag -n/2.
template <int Side>
class Correlation {
 public:
  static std::size_t space_needed(const FftPlan& plan) {
    const std::size_t n = plan.length;
    return kLanes * (4 * n * n + 32 * n + 2 * kBoundsAtOnce + 2 * plan.work);
  }

  Correlation(const CorrelationJob& job, int first_col, Space space)
      : filter_(job.filter),
        transform_(*job.plan, space),
        boxes_(job, first_col, transform_, space),
        spectra_(space.take<Complex>(n() * half())),
        product_(space.take<Complex>(2 * n())),
        norms_(space.take<Lanes>(3 * n() + kBoundsAtOnce)),
        bounds_(space.take<Lanes>(n() + kBoundsAtOnce)),
        values_(space.take<Lanes>(n() * n())),
        largest_(space.take<Lanes>(n())),
        finished_(space.take<bool>(n())),
        listed_(space.take<Index>(n())) {}

  /// Finds the peaks of the lanes that are wanted, in one row of pixels.
  void search(int row, LaneBits wanted) {
    boxes_.move_to(row);
    wanted_ = wanted & boxes_.both_vary();
    if (filter_ == nullptr && --pause_ < 0) {
      const bool found = search_by_sums();
      pause_ = last_pause_ = found ? 0 : std::min(2 * last_pause_ + 1, kLongestPause);
      if (found) return;
    }
    search_by_transforms();
  }

  void describe(int lane, CorrelationPeak& peak) const {
    if (wanted_[lane] == 0) {
      peak = {};
      return;
    }
    const int n = static_cast<int>(this->n());
    const int y = static_cast<int>(best_row_[lane]);
    const int x = static_cast<int>(best_col_[lane]);
    peak.lag = {y - n / 2, x - n / 2};
    peak.has_neighbours = y > 0 && x > 0 && y < n - 1 && x < n - 1;
    if (!peak.has_neighbours) return;
    for (int a = 0; a < 3; ++a) {
      for (int b = 0; b < 3; ++b) peak.around[a][b] = values_[(y + a - 1) * n + x + b - 1][lane];
    }
  }

 private:
  Index n() const { return transform_.n(); }
  Index half() const { return n() / 2; }
  /// From a count that starts at the lag -n/2 to an index in a transform, and back.
  Index wrapped(Index step) const { return step < half() ? step + half() : step - half(); }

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

  [[gnu::noinline, gnu::flatten]] void sum_row(Index y) const {
    sum_column<1, true>(y, 0);
    for (Index kx = 1; kx < half(); ++kx) sum_column<1, false>(y, kx);
  }

  /// Also finds the norms of the boxes' rows, whose slow square roots run beside the sums.
  [[gnu::noinline, gnu::flatten]] void sum_middle_rows() const {
    for (Index kx = 0; kx < half(); ++kx) {
      for (const Index slot : {kx, half() + kx}) {
        norms_[slot] = boxes_.row_norm(0, slot);
        norms_[n() + slot] = norms_[2 * n() + slot] = boxes_.row_norm(1, slot);
      }
      kx == 0 ? sum_column<3, true>(half() - 1, 0) : sum_column<3, false>(half() - 1, kx);
    }
  }

  /// By Cauchy and Schwarz, no lag of the row s exceeds the sum over y of |a_y| |b_(y+s)|.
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

  /// Fills one column of all rows of C, times n.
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

  /// Turns two rows of C into the magnitudes of their lags. They share a transform, since each comes out
  /// real.
  void finish_rows(Index first, Index second) {
    transform_(
        [a = spectra_ + first * half(), b = spectra_ + second * half(), this](Index k) {
          if (k == 0) return Complex{a[0].re, b[0].re};
          if (k == half()) return Complex{a[0].im, b[0].im};
          if (k < half()) return Complex{a[k].re - b[k].im, a[k].im + b[k].re};
          return Complex{a[n() - k].re + b[n() - k].im, b[n() - k].re - a[n() - k].im};
        },
        [a = values_ + first * n(), b = values_ + second * n(), this](Index x, const Complex& value) {
          b[wrapped(x)] = magnitude(value.im);
          a[wrapped(x)] = magnitude(value.re);
        });
    const Index count = n();
    for (const Index y : {first, second}) {
      Registers<2> largest{};
      POYNTING_UNROLL
      for (Index x = 0; x < count; ++x) largest[x % 2] = larger(largest[x % 2], values_[y * count + x]);
      largest_[y] = larger(largest[0], largest[1]);
      best_ = larger(best_, largest_[y]);
      finished_[y] = true;
    }
  }

  /// Finishes the first rows of the list, after prepare(y) for each.
  template <class Prepare>
  void finish_listed(Index count, Prepare prepare) {
    for (Index k = 0; k < count; ++k) prepare(listed_[k]);
    for (Index k = 0; k < count; k += 2) finish_rows(listed_[k], listed_[std::min(k + 1, count - 1)]);
  }

  /// Starts a search with the rows from lag -1 to `last`.
  void finish_middle_rows(Index last) {
    std::fill_n(finished_, n(), false);
    best_ = Lanes{};
    finish_rows(half() - 1, half());
    finish_rows(half() + 1, last);
  }

  /// Lists the other rows that may hold a peak, and returns their number.
  template <class Bound>
  Index list_rivals(Bound bound) const {
    constexpr double kRoomForRounding = 1 + 1e-12;
    const Lanes level = wanted_ ? best_ / kRoomForRounding : Lanes{} + __builtin_huge_val();
    Index* const listed = listed_;
    const Index rows = n();
    Index count = 0;
    POYNTING_UNROLL
    for (Index y = 0; y < rows; ++y) {
      if (y >= half() - 1 && y <= half() + 1) continue;
      listed[count] = y;
      count += static_cast<Index>(any(bound(y) >= level) & !finished_[y]);
    }
    return count;
  }

  /// Finds the first maximum of each lane, with rows as the outer loop. Lists the rows beside it that are
  /// not finished, and returns their number.
  Index locate() {
    const Index count = n();
    wanted_ &= best_ > 0;
    LaneBits open = wanted_;
    Index listed = 0;
    for (Index y = 0; y < count && any(open); ++y) {
      if (!finished_[y]) continue;
      const LaneBits here = open & (largest_[y] == best_);
      if (!any(here)) continue;
      open &= ~here;
      best_row_ = here ? LaneBits{} + y : best_row_;
      LaneBits col{};
      POYNTING_UNROLL
      for (Index x = count - 1; x >= 0; --x) col = values_[y * count + x] == best_ ? LaneBits{} + x : col;
      best_col_ = here ? col : best_col_;
      for (const Index near : {y - 1, y + 1}) {
        if (near >= 0 && near < count && !finished_[near] && (listed == 0 || listed_[listed - 1] != near))
          listed_[listed++] = near;
      }
    }
    return listed;
  }

  /// Returns false if too many rows may hold the peak.
  [[gnu::flatten]] bool search_by_sums() {
    sum_middle_rows();
    bound_outer_rows();
    finish_middle_rows(half() + 1);
    const Index rivals = list_rivals([this](Index y) { return bounds_[wrapped(y)]; });
    if (rivals > kMostExtraRows) return false;
    const auto sum = [&](Index y) { sum_row(y); };
    finish_listed(rivals, sum);
    finish_listed(locate(), sum);
    return true;
  }

  void search_by_transforms() {
    for (Index kx = 0; kx < half(); ++kx) transform_column(kx);
    // No value of a transform exceeds the sum of |re| + |im| over its input. Only column 0 has no mirror.
    const auto bound = [&](Index y) {
      const auto size = [](const Complex& value) { return magnitude(value.re) + magnitude(value.im); };
      const Index count = half();
      Lanes mirrored{};
      POYNTING_UNROLL
      for (Index k = 1; k < count; ++k) mirrored += size(spectra_[y * count + k]);
      return 2 * mirrored + size(spectra_[y * count]);
    };
    finish_middle_rows(half() - 2);
    const auto ready = [](Index /*y*/) {};
    finish_listed(list_rivals(bound), ready);
    finish_listed(locate(), ready);
  }

  const double* filter_;
  BoxTransform<Side> transform_;
  Boxes<Side> boxes_;
  Complex* spectra_;  ///< C, as [row][kx]. Column 0 holds the wavenumber n/2 as its imaginary part.
  Complex* product_;
  Lanes* norms_;    ///< By slot: those of the first box, and twice over those of the second.
  Lanes* bounds_;   ///< By the index of a row in a transform.
  Lanes* values_;   ///< The magnitudes of the correlation, as [row][column], in the rows that are finished.
  Lanes* largest_;  ///< Of each of those rows.
  bool* finished_;
  Index* listed_;
  int pause_ = 0;
  int last_pause_ = 0;
  LaneBits wanted_{};
  Lanes best_{};
  LaneBits best_row_{};
  LaneBits best_col_{};
};

template <int Side>
void correlate_strip(const CorrelationJob& job) {
  const Space space{scratch(Correlation<Side>::space_needed(*job.plan))};
  const int strip = job.pixels[0].col / kMostLanes * kMostLanes;
  for (int first_col = strip; first_col < strip + kMostLanes; first_col += kLanes) {
    Correlation<Side> correlation(job, first_col, space);
    const auto lane_of = [&](int k) { return static_cast<unsigned>(job.pixels[k].col - first_col); };
    for (int first = 0, end = 0; first < job.count; first = end) {
      LaneBits wanted{};
      for (; end < job.count && job.pixels[end].row == job.pixels[first].row; ++end) {
        if (lane_of(end) < kLanes) wanted[lane_of(end)] = -1;
      }
      if (!any(wanted)) continue;
      correlation.search(job.pixels[first].row, wanted);
      for (int k = first; k < end; ++k) {
        if (lane_of(k) < kLanes) correlation.describe(static_cast<int>(lane_of(k)), job.peaks[k]);
      }
    }
  }
}

}  // namespace

template <Level>
void CorrelationJob::run() const {
  constexpr int kUsualSide = 20;  // For the default sigma of 5.
  (plan->length == kUsualSide ? correlate_strip<kUsualSide> : correlate_strip<0>)(*this);
}

template void CorrelationJob::run<kLevel>() const;

}  // namespace poynting::simd
