// FLCT's cross-correlations, with one column of pixels in each lane. The window is separable, so a pixel
// shares the spectra of all but one of its box's rows with the pixel below it.
//
// A box is a(x, y) = (f(x, y) - m) w(x) w(y), where m is the mean of f in the box. Along x, its transform is
// w(y) (F_y(kx) - m W(kx)), where F_y is the transform of w(x) f(x, y) and W that of w(x). Only m and w(y)
// change from one pixel to the next. A transform along y then gives A(kx, ky), and likewise B for the second
// image. The correlation, the sum of a(r) b(r + lag), is the forward transform of A conj(B), up to a constant
// factor.
#include "simd/jobs.hpp"
#include "simd/kernels/codelets.hpp"
#include "simd/kernels/fft.hpp"

namespace poynting::simd {
namespace {

/// Of the values in one row of a box, or in all its rows.
struct Summary {
  Lanes sum;
  Lanes lowest;
  Lanes highest;
};

/// Of `count` rows. Plain vectors stay in registers, where GCC would copy a Summary through memory.
POYNTING_INLINE void summarise(const Summary* rows, Index count, Lanes& total, Lanes& range) {
  Lanes sum = rows[0].sum;
  Lanes lowest = rows[0].lowest;
  Lanes highest = rows[0].highest;
  POYNTING_UNROLL
  for (Index k = 1; k < count; ++k) {
    sum += rows[k].sum;
    lowest = smaller(lowest, rows[k].lowest);
    highest = larger(highest, rows[k].highest);
  }
  total = sum;
  range = highest - lowest;
}

/// kLanes neighbouring columns. `Side` is the box's side where a codelet has that length, and else 0.
template <int Side>
class Columns {
 public:
  static std::size_t space_needed(const FftPlan& plan) {
    const std::size_t n = plan.length;
    return std::size_t{2} * kLanes * (3 * (n / 2 + 1) * n + 10 * n + plan.work);
  }

  Columns(const CorrelationJob& job, int first_col, Complex* space)
      : job_(job),
        first_col_(first_col),
        side_(job.plan->length),
        ring_(space),
        lags_(ring_ + 2 * half() * n()),
        window_spectrum_(lags_ + half() * n()),
        product_(window_spectrum_ + n()),
        summaries_(reinterpret_cast<Summary*>(product_ + n())),
        across_(reinterpret_cast<Lanes*>(summaries_ + 2 * n())),
        values_(across_ + n()),
        largest_(values_ + n()),
        upward_(reinterpret_cast<double*>(largest_ + n() / 2)),
        line_(product_ + 7 * n()) {
    for (int lane = 0; lane < kLanes; ++lane) {
      const int col = first_col + lane < job.cols ? first_col + lane : job.cols - 1;
      starts_[lane] = box_start(col, job.cols);
      for (Index x = 0; x < n(); ++x) across_[x][lane] = window(starts_[lane] + x - col);
    }
    transform(
        [&](Index x) {
          return Complex{across_[x], Lanes{}};
        },
        [&](Index k, const Complex& value) { window_spectrum_[k] = value; });
  }

  bool holds(Pixel pixel) const { return pixel.col >= first_col_ && pixel.col < first_col_ + kLanes; }

  void find_peak(Pixel pixel, CorrelationPeak& peak) {
    if (pixel.row != row_) correlate(pixel.row);
    const int lane = pixel.col - first_col_;
    if (best_[lane] > 0) return describe(lane, peak);
    peak = {};
  }

 private:
  Index n() const { return Side != 0 ? Side : side_; }
  Index half() const { return n() / 2 + 1; }
  double window(Index distance) const { return job_.window[distance < 0 ? -distance : distance]; }

  /// Boxes slide inward at the image's edges, but the window stays on the pixel.
  Index box_start(int centre, int size) const {
    const Index wanted = centre - n() / 2 + 1;
    return wanted < 0 ? 0 : wanted > size - n() ? size - n() : wanted;
  }

  template <class Load, class Store>
  [[gnu::noinline, gnu::flatten]] void transform(Load load, Store store) const {
    if constexpr (Side != 0) {
      dft<Side>(load, store);
    } else {
      for (Index j = 0; j < n(); ++j) line_[j] = load(j);
      fft(*job_.plan, {line_}, line_ + n());
      for (Index k = 0; k < n(); ++k) store(k, line_[job_.plan->position[k]]);
    }
  }

  /// Row y goes to slot y mod n. That shifts both boxes alike, which leaves their correlation as it is.
  void read_row(int image, Index y) const {
    const double* row = job_.images[image] + y * job_.cols;
    // A walk down a narrow strip is nothing that the processor foresees.
    for (Index x = 0; y + 2 < job_.rows && x < n() + 2 * kMostLanes; x += kMostLanes)
      __builtin_prefetch(row + Index{2} * job_.cols + starts_[0] + x);
    const bool adjacent = starts_[kLanes - 1] - starts_[0] == kLanes - 1;
    Lanes sum{};
    Lanes lowest = Lanes{} + __builtin_huge_val();
    Lanes highest = -lowest;
    for (Index x = 0; x < n(); ++x) {
      Lanes value = adjacent ? load(row + starts_[0] + x) : Lanes{};
      for (int lane = 0; !adjacent && lane < kLanes; ++lane) value[lane] = row[starts_[lane] + x];
      sum += value;
      lowest = smaller(lowest, value);
      highest = larger(highest, value);
      values_[x] = value * across_[x];
    }
    Summary& summary = summaries_[image * n() + y % n()];
    summary.sum = sum;
    summary.lowest = lowest;
    summary.highest = highest;
    transform(
        [values = values_](Index x) {
          return Complex{values[x], Lanes{}};
        },
        [slot = ring_ + image * n() + y % n(), this](Index k, const Complex& value) {
          if (k < half()) slot[2 * k * n()] = value;
        });
  }

  /// Fills the ring with the rows of the boxes around this row of pixels.
  void move_to(int row) {
    const Index start = box_start(row, job_.rows);
    for (Index y = start, slot = start % n(); y < start + n(); ++y, slot = slot + 1 == n() ? 0 : slot + 1) {
      upward_[slot] = window(y - row);
      if (row_ >= 0 && y >= start_ && y < start_ + n()) continue;
      read_row(0, y);
      read_row(1, y);
    }
    row_ = row;
    start_ = start;
  }

  /// One wavenumber of both boxes goes to A conj(B), whose forward transform is the correlation.
  void correlate_upward(Index kx, const Registers<2>& sums) const {
    const auto windowed = [&](int image) {
      const Lanes mean = sums.values[image] * (1 / static_cast<double>(n() * n()));
      const Complex offset{mean * window_spectrum_[kx].re, mean * window_spectrum_[kx].im};
      return [rows = ring_ + (2 * kx + image) * n(), upward = upward_, offset](Index slot) {
        return upward[slot] * (rows[slot] - offset);
      };
    };
    Complex* product = product_;
    transform(windowed(0), [product](Index ky, const Complex& a) { product[ky] = a; });
    transform(windowed(1), [product](Index ky, const Complex& b) {
      const Complex a = product[ky];
      product[ky] = {a.re * b.re + a.im * b.im, a.im * b.re - a.re * b.im};
    });
    for (Index ky = 0; job_.filter != nullptr && ky < n(); ++ky)
      product[ky] = job_.filter[ky] * job_.filter[kx] * product[ky];
    transform([product](Index ky) { return product[ky]; },
              [column = lags_ + kx, this](Index y, const Complex& value) { column[y * half()] = value; });
  }

  /// Two rows of lags share a transform, since each comes out real. Their magnitudes replace them, as the
  /// real and the imaginary parts of `rows`. Returns the largest.
  Lanes correlate_across(Complex* rows) const {
    transform(
        [rows, this](Index k) {
          const Complex a = rows[k < half() ? k : n() - k];
          const Complex b = rows[half() + (k < half() ? k : n() - k)];
          return k < half() ? Complex{a.re - b.im, a.im + b.re} : Complex{a.re + b.im, b.re - a.im};
        },
        [rows](Index x, const Complex& value) {
          rows[x] = {magnitude(value.re), magnitude(value.im)};
        });
    Registers<4> largest{};
    const Index count = n();
    POYNTING_UNROLL
    for (Index x = 0; x < count; ++x) largest[x % 4] = larger(largest[x % 4], larger(rows[x].re, rows[x].im));
    return larger(larger(largest[0], largest[1]), larger(largest[2], largest[3]));
  }

  /// The index in a transform of the lag numbered `step` from -n/2.
  Index wrapped(Index step) const { return step < n() / 2 ? step + n() / 2 : step - n() / 2; }

  /// Transforms rows y and y + 1 of the lags, unless that is done. y is even.
  Lanes finish_pair(Index y) const {
    Lanes& largest = largest_[y / 2];
    if (largest[0] < 0) largest = correlate_across(lags_ + wrapped(y) * half());
    return largest;
  }

  /// Whether rows y and y + 1 are sure to stay below `level` in every lane. No value of a transform exceeds
  /// the sum of |re| + |im| over its input. Each stored wavenumber but the first and the last counts twice.
  bool stays_below(Index y, Lanes level) const {
    const auto size = [](const Complex& value) { return magnitude(value.re) + magnitude(value.im); };
    const auto bound = [&](const Complex* row) {
      const Index last = half() - 1;
      Lanes inner{};
      POYNTING_UNROLL
      for (Index k = 1; k < last; ++k) inner += size(row[k]);
      return 2 * inner + size(row[0]) + size(row[last]);
    };
    const Complex* rows = lags_ + wrapped(y) * half();
    constexpr double kRoomForRounding = 1 + 1e-12;
    const LaneBits below = kRoomForRounding * larger(bound(rows), bound(rows + half())) < level;
    long all = -1;
    for (int lane = 0; lane < kLanes; ++lane) all &= below[lane];
    return all != 0;
  }

  void correlate(int row) {
    move_to(row);
    Registers<2> sums;
    Registers<2> ranges;
    for (Index image = 0; image < 2; ++image)
      summarise(summaries_ + image * n(), n(), sums[image], ranges[image]);
    for (Index kx = 0; kx < half(); ++kx) correlate_upward(kx, sums);
    for (Index pair = 0; pair < n() / 2; ++pair) largest_[pair] = Lanes{} - 1;
    // The peak is usually near lag 0. Rows that cannot reach the values there need no transform.
    const Lanes near_zero = larger(finish_pair(n() / 2 - 2), finish_pair(n() / 2));
    Lanes best{};
    Lanes best_pair{};
    for (Index y = 0; y < n(); y += 2) {
      if (largest_[y / 2][0] < 0 && stays_below(y, near_zero)) continue;
      const Lanes largest = finish_pair(y);
      best_pair = largest > best ? Lanes{} + static_cast<double>(y) : best_pair;
      best = larger(largest, best);
    }
    // Of a flat box only rounding errors are left.
    best_ = smaller(ranges[0], ranges[1]) > 0 ? best : Lanes{};
    locate(best, best_pair);
  }

  /// Finds the first maximum of each lane, with rows as the outer loop, in its pair of rows.
  void locate(Lanes best, Lanes best_pair) {
    for (int lane = 0; lane < kLanes; ++lane) {
      const double pair = best_pair[lane];
      if (pair < 0) continue;
      const auto y = static_cast<Index>(pair);
      const Complex* rows = lags_ + wrapped(y) * half();
      const Lanes none = Lanes{} + static_cast<double>(2 * n() - 1);
      Lanes lower = none;
      Lanes upper = none;
      POYNTING_UNROLL
      for (Index x = n() - 1; x >= 0; --x) {
        lower = rows[wrapped(x)].re == best ? Lanes{} + static_cast<double>(x) : lower;
        upper = rows[wrapped(x)].im == best ? Lanes{} + static_cast<double>(n() + x) : upper;
      }
      place_ = best_pair == pair ? smaller(lower, upper) + pair * static_cast<double>(n()) : place_;
      best_pair = best_pair == pair ? Lanes{} - 1 : best_pair;
    }
  }

  double correlation(int lane, Index y, Index x) const {
    const Complex& pair = lags_[wrapped(y - y % 2) * half() + wrapped(x)];
    return (y % 2 == 0 ? pair.re : pair.im)[lane];
  }

  void describe(int lane, CorrelationPeak& peak) const {
    const int n = static_cast<int>(this->n());
    const int y = static_cast<int>(place_[lane]) / n;
    const int x = static_cast<int>(place_[lane]) % n;
    peak.lag = {y - n / 2, x - n / 2};
    peak.has_neighbours = y > 0 && x > 0 && y < n - 1 && x < n - 1;
    if (!peak.has_neighbours) return;
    finish_pair((y - 1) / 2 * Index{2});
    finish_pair((y + 1) / 2 * Index{2});
    for (int a = 0; a < 3; ++a) {
      for (int b = 0; b < 3; ++b) peak.around[a][b] = correlation(lane, y + a - 1, x + b - 1);
    }
  }

  const CorrelationJob& job_;
  int first_col_;
  Index side_;
  Complex* ring_;  ///< [kx][image][slot]: the windowed spectra of the boxes' rows.
  Complex* lags_;  ///< [lag in y][kx]
  Complex* window_spectrum_;
  Complex* product_;
  Summary* summaries_;  ///< [image][slot]
  Lanes* across_;       ///< The window along a row.
  Lanes* values_;
  Lanes* largest_;  ///< Of each pair of rows of lags, or -1 until that pair is transformed.
  double* upward_;  ///< The window's factor for each slot.
  Complex* line_;
  std::array<Index, kLanes> starts_{};
  int row_ = -1;
  Index start_ = 0;
  Lanes best_{};
  Lanes place_{};  ///< Of the best lag, counted row by row.
};

template <int Side>
void correlate_strip(const CorrelationJob& job) {
  auto* space = reinterpret_cast<Complex*>(scratch(Columns<Side>::space_needed(*job.plan)));
  for (int offset = 0; offset < kMostLanes; offset += kLanes) {
    Columns<Side> columns(job, job.pixels[0].col / kMostLanes * kMostLanes + offset, space);
    for (int k = 0; k < job.count; ++k) {
      if (columns.holds(job.pixels[k])) columns.find_peak(job.pixels[k], job.peaks[k]);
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
