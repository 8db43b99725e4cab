#pragma once

#include <cmath>

#include "simd/jobs.hpp"
#include "simd/kernels/codelets.hpp"
#include "simd/kernels/fft.hpp"

/// FLCT's windowed boxes, with one column of pixels in each lane. The window is separable, so a pixel shares
/// the spectra of all but one of its box's rows with the pixel below it.
///
/// A box is a(x, y) = (f(x, y) - m) w(x) w(y), where m is the mean of f in the box. Along x, its transform is
/// w(y) (F_y(kx) - m W(kx)), where F_y is the transform of w(x) f(x, y) and W that of w(x). Only m and w(y)
/// change from one pixel to the next.
namespace poynting::simd {
inline namespace POYNTING_LEVEL {

/// Hands out work space.
struct Space {
  template <class T>
  T* take(Index count) {
    return reinterpret_cast<T*>(
        std::exchange(next, next + (count * sizeof(T) + sizeof(Lanes) - 1) / sizeof(Lanes) * kLanes));
  }
  double* next;
};

/// The transform along a box's side. `Side` is that length where a codelet has it, and else 0.
template <int Side>
class BoxTransform {
 public:
  BoxTransform(const FftPlan& plan, Space& space)
      : plan_(plan), length_(plan.length), line_(space.take<Complex>(plan.length + plan.work)) {}

  Index n() const { return Side != 0 ? Side : length_; }
  /// From a count that starts at the lag -n/2 to an index in a transform, and back.
  Index wrapped(Index step) const { return step < n() / 2 ? step + n() / 2 : step - n() / 2; }

  template <class Load, class Store>
  [[gnu::noinline, gnu::flatten]] void operator()(Load load, Store store) const {
    if constexpr (Side != 0) {
      dft<Side>(load, store);
    } else {
      for (Index j = 0; j < n(); ++j) line_[j] = load(j);
      fft(plan_, {line_}, line_ + n());
      for (Index k = 0; k < n(); ++k) store(k, line_[plan_.position[k]]);
    }
  }

 private:
  const FftPlan& plan_;
  Index length_;
  Complex* line_;
};

/// One wavenumber of a box, by slot.
struct BoxColumn {
  POYNTING_INLINE Complex operator()(Index slot) const { return window[slot] * (rows[slot] - mean); }

  const Complex* rows;
  const double* window;
  Complex mean;
};

/// From Z(k) and Z(-k) of the sequence u + i v, twice the transforms of the real sequences u and v.
POYNTING_INLINE Complex of_real_part(const Complex& z, const Complex& mirror) {
  return {z.re + mirror.re, z.im - mirror.im};
}
POYNTING_INLINE Complex of_imaginary_part(const Complex& z, const Complex& mirror) {
  return {z.im + mirror.im, mirror.re - z.re};
}

/// The boxes of both images around kLanes neighbouring pixels. Row y of an image goes to slot y mod n. That
/// shifts both boxes alike, which leaves their correlation as it is.
template <int Side>
class Boxes {
 public:
  Boxes(const CorrelationJob& job, int first_col, const BoxTransform<Side>& transform, Space& space)
      : job_(job),
        transform_(transform),
        ring_(space.take<Complex>(n() * n())),
        window_spectrum_(space.take<Complex>(n())),
        mean_spectra_(space.take<Complex>(n())),
        line_(space.take<Complex>(n())),
        summaries_(space.take<Summary>(2 * n())),
        across_(space.take<Lanes>(n())),
        upward_(space.take<double>(n())) {
    for (int lane = 0; lane < kLanes; ++lane) {
      const int col = first_col + lane < job.cols ? first_col + lane : job.cols - 1;
      starts_[lane] = box_start(col, job.cols);
      for (Index x = 0; x < n(); ++x) across_[x][lane] = window(starts_[lane] + x - col) / 2;
    }
    for (Index x = 0; x < n(); ++x) window_squares_ += across_[x] * across_[x];
    transform_(
        [&](Index x) {
          return Complex{2 * across_[x], Lanes{}};
        },
        [&](Index k, const Complex& value) { window_spectrum_[k] = value; });
    window_spectrum_[0].im = window_spectrum_[n() / 2].re;
  }

  /// It is fastest when the rows rise one by one.
  void move_to(int row) {
    const Index start = box_start(row, job_.rows);
    for (Index y = start < start_ || start > start_ + n() ? start : start_ + n(); y < start + n(); ++y)
      read_rows(y);
    start_ = start;
    for (Index y = start, slot = start % n(); y < start + n(); ++y, slot = slot + 1 == n() ? 0 : slot + 1)
      upward_[slot] = window(y - row);
    const LaneBits first_varies = summarise(0);
    both_vary_ = first_varies & summarise(1);
  }

  /// Of a flat box only rounding errors are left.
  LaneBits both_vary() const { return both_vary_; }

  /// For kx below n/2. The wavenumbers 0 and n/2 are real, so column 0 holds n/2 as its imaginary part.
  POYNTING_INLINE BoxColumn column(Index image, Index kx) const {
    return {ring_ + (2 * kx + image) * n(), upward_, mean_spectra_[2 * kx + image]};
  }

  /// At least the root of the summed squares of one row of a box.
  POYNTING_INLINE Lanes row_norm(Index image, Index slot) const {
    constexpr double kRoomForRounding = 1 + 1e-12;
    const Summary& row = summaries_[image * n() + slot];
    const Lanes mean = means_.values[image];
    Lanes norm = kRoomForRounding * row.squares + mean * (mean * window_squares_ - row.weighted_sum);
    POYNTING_UNROLL
    for (int lane = 0; lane < kLanes; ++lane) norm[lane] = std::sqrt(norm[lane]);
    return 2 * upward_[slot] * norm;
  }

 private:
  /// Of the values f in one row of a box.
  struct Summary {
    Lanes sum;
    Lanes lowest;
    Lanes highest;
    Lanes weighted_sum;  ///< Of f w^2 / 2.
    Lanes squares;       ///< Of (f w / 2)^2.
  };

  Index n() const { return transform_.n(); }
  double window(Index distance) const { return job_.window[distance < 0 ? -distance : distance]; }

  /// Boxes slide inward at the image's edges, but the window stays on the pixel.
  Index box_start(int centre, int size) const {
    const Index wanted = centre - n() / 2 + 1;
    return wanted < 0 ? 0 : wanted > size - n() ? size - n() : wanted;
  }

  /// Leaves f w / 2 in one part of the line.
  POYNTING_INLINE void read_row(Index image, Index y, Lanes Complex::*part) const {
    const double* row = job_.images[image] + y * job_.cols;
    // A walk down a narrow strip is nothing that the processor foresees.
    for (Index x = 0; y + 2 < job_.rows && x < n() + 2 * kMostLanes; x += kMostLanes)
      __builtin_prefetch(row + Index{2} * job_.cols + starts_[0] + x);
    Complex* line = line_;
    const Lanes* across = across_;
    const Index count = n();
    const auto read = [&](auto value_at) {
      Lanes sum{};
      Lanes lowest = value_at(0);
      Lanes highest = lowest;
      Lanes weighted_sum{};
      Lanes squares{};
      POYNTING_UNROLL
      for (Index x = 0; x < count; ++x) {
        const Lanes value = value_at(x);
        const Lanes windowed = value * across[x];
        sum += value;
        lowest = smaller(lowest, value);
        highest = larger(highest, value);
        weighted_sum += windowed * across[x];
        squares += windowed * windowed;
        line[x].*part = windowed;
      }
      Summary& summary = summaries_[image * count + y % count];
      summary.sum = sum;
      summary.lowest = lowest;
      summary.highest = highest;
      summary.weighted_sum = 2 * weighted_sum;
      summary.squares = squares;
    };
    if (starts_[kLanes - 1] - starts_[0] == kLanes - 1)
      return read([first = row + starts_[0]](Index x) { return load(first + x); });
    read([&](Index x) {
      Lanes value{};
      for (int lane = 0; lane < kLanes; ++lane) value[lane] = row[starts_[lane] + x];
      return value;
    });
  }

  /// The rows of the two images share one transform, since both are real.
  [[gnu::flatten]] void read_rows(Index y) const {
    read_row(0, y, &Complex::re);
    read_row(1, y, &Complex::im);
    Complex* line = line_;
    transform_([line](Index x) { return line[x]; }, [line](Index k, const Complex& z) { line[k] = z; });
    const Index count = n();
    Complex* slot = ring_ + y % count;
    slot[0] = {2 * line[0].re, 2 * line[count / 2].re};
    slot[count] = {2 * line[0].im, 2 * line[count / 2].im};
    POYNTING_UNROLL
    for (Index k = 1; k < count / 2; ++k) {
      slot[2 * k * count] = of_real_part(line[k], line[count - k]);
      slot[(2 * k + 1) * count] = of_imaginary_part(line[k], line[count - k]);
    }
  }

  /// Finds a box's mean, and tells where it is not flat.
  POYNTING_INLINE LaneBits summarise(Index image) {
    const Index count = n();
    const Summary* rows = summaries_ + image * count;
    Lanes sum = rows[0].sum;
    Lanes lowest = rows[0].lowest;
    Lanes highest = rows[0].highest;
    POYNTING_UNROLL
    for (Index k = 1; k < count; ++k) {
      sum += rows[k].sum;
      lowest = smaller(lowest, rows[k].lowest);
      highest = larger(highest, rows[k].highest);
    }
    means_[image] = sum * (1 / static_cast<double>(count * count));
    for (Index kx = 0; kx < count / 2; ++kx) {
      mean_spectra_[2 * kx + image] = {means_[image] * window_spectrum_[kx].re,
                                       means_[image] * window_spectrum_[kx].im};
    }
    return highest > lowest;
  }

  const CorrelationJob& job_;
  BoxTransform<Side> transform_;
  Complex* ring_;  ///< [kx][image][slot]: F_y(kx).
  Complex* window_spectrum_;
  Complex* mean_spectra_;  ///< [kx][image]: m W(kx).
  Complex* line_;
  Summary* summaries_;  ///< [image][slot]
  Lanes* across_;       ///< Half the window along a row.
  double* upward_;      ///< The window's factor for each slot.
  std::array<Index, kLanes> starts_{};
  Index start_ = job_.rows;  ///< The first row in the ring.
  Lanes window_squares_{};
  Registers<2> means_{};
  LaneBits both_vary_{};
};

}  // namespace POYNTING_LEVEL
}  // namespace poynting::simd
