// Finds the peak of the cross-correlation of FLCT's boxes. Usually it is near lag 0, and a bound proves that
// no other row of lags can reach it. Those rows are then never computed.
#include <algorithm>

#include "simd/kernels/lag_spectra.hpp"

namespace poynting::simd {
namespace {

/// With more rows than these left to sum, transforms are faster.
constexpr int kMostExtraRows = 3;

/// The correlations around kLanes neighbouring pixels. Rows and columns of lags count from the lag -n/2.
template <int Side>
class Correlation {
 public:
  static std::size_t space_needed(const FftPlan& plan) {
    const std::size_t n = plan.length;
    return kLanes * (4 * n * n + 32 * n + 2 * kBoundsAtOnce + 2 * plan.work);
  }

  Correlation(const CorrelationJob& job, int first_col, Space space)
      : transform_(*job.plan, space),
        boxes_(job, first_col, transform_, space),
        spectra_(boxes_, transform_, job.filter, space),
        values_(space.take<Lanes>(n() * n())),
        largest_(space.take<Lanes>(n())),
        finished_(space.take<bool>(n())),
        listed_(space.take<Index>(n())) {}

  /// Finds the peaks of the lanes that are wanted, in one row of pixels.
  void search(int row, LaneBits wanted) {
    boxes_.move_to(row);
    wanted_ = wanted & boxes_.both_vary();
    if (spectra_.can_sum() && search_by_sums() <= kMostExtraRows) return;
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

  /// Turns two rows of the spectra into the magnitudes of their lags. They share a transform, since each
  /// comes out real.
  void finish_rows(Index first, Index second) {
    transform_(
        [a = spectra_.row(first), b = spectra_.row(second), this](Index k) {
          if (k == 0) return Complex{a[0].re, b[0].re};
          if (k == half()) return Complex{a[0].im, b[0].im};
          if (k < half()) return Complex{a[k].re - b[k].im, a[k].im + b[k].re};
          return Complex{a[n() - k].re + b[n() - k].im, b[n() - k].re - a[n() - k].im};
        },
        [a = values_ + first * n(), b = values_ + second * n(), this](Index x, const Complex& value) {
          b[transform_.wrapped(x)] = magnitude(value.im);
          a[transform_.wrapped(x)] = magnitude(value.re);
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

  /// Returns how many outer rows may hold the peak. With too many, it gives up.
  [[gnu::flatten]] Index search_by_sums() {
    spectra_.sum_middle_rows();
    spectra_.bound_outer_rows();
    finish_middle_rows(half() + 1);
    const Index rivals = list_rivals([this](Index y) { return spectra_.bound(y); });
    if (rivals > kMostExtraRows) return rivals;
    const auto sum = [&](Index y) { spectra_.sum_row(y); };
    finish_listed(rivals, sum);
    finish_listed(locate(), sum);
    return rivals;
  }

  void search_by_transforms() {
    spectra_.transform_all_rows();
    // No value of a transform exceeds the sum of |re| + |im| over its input. Only column 0 has no mirror.
    const auto bound = [&](Index y) {
      const auto size = [](const Complex& value) { return magnitude(value.re) + magnitude(value.im); };
      const Index count = half();
      Lanes mirrored{};
      POYNTING_UNROLL
      for (Index k = 1; k < count; ++k) mirrored += size(spectra_.row(y)[k]);
      return 2 * mirrored + size(spectra_.row(y)[0]);
    };
    finish_middle_rows(half() - 2);
    const auto ready = [](Index /*y*/) {};
    finish_listed(list_rivals(bound), ready);
    finish_listed(locate(), ready);
  }

  BoxTransform<Side> transform_;
  Boxes<Side> boxes_;
  LagSpectra<Side> spectra_;
  Lanes* values_;   ///< The magnitudes of the correlation, as [row][column], in the rows that are finished.
  Lanes* largest_;  ///< Of each of those rows.
  bool* finished_;
  Index* listed_;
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
