// FLCT's cross-correlations, with one pixel in each lane and both images in one complex transform.
#include "simd/jobs.hpp"
#include "simd/kernels/fft.hpp"

namespace poynting::simd {
namespace {

class PixelGroup {
 public:
  static std::size_t space_needed(const FftPlan& plan) {
    const std::size_t n = plan.length;
    return std::size_t{2} * kLanes * ((n + n / 2 + 2) * (n + 1) + plan.work);
  }

  PixelGroup(const CorrelationJob& job, Complex* space)
      : job_(job),
        n_(job.plan->length),
        pitch_(n_ + 1),  // An odd pitch keeps a column from falling into a few cache sets.
        position_(job.plan->position.data()),
        box_(space),
        spectrum_(box_ + n_ * pitch_),
        window_(spectrum_ + (n_ / 2 + 1) * pitch_),
        work_(window_ + pitch_) {}

  void correlate(int first, int count) {
    place_boxes(first, count);
    const Lanes scale_first = read_boxes<&Complex::re>(job_.images[0], mean_.re);
    const Lanes scale_second = read_boxes<&Complex::im>(job_.images[1], mean_.im);
    apply_window({scale_first, scale_second});
    const int n = static_cast<int>(n_);
    fft(*job_.plan, {box_, 1, n, pitch_}, work_);
    fft(*job_.plan, {box_, pitch_, n, 1}, work_);
    cross_spectrum();
    fft(*job_.plan, {spectrum_, 1, n / 2 + 1, pitch_}, work_);
    pair_columns();
    fft(*job_.plan, {box_, 1, n / 2, pitch_}, work_);
    const Lanes peak = find_peak();
    for (int lane = 0; lane < count; ++lane) {
      const bool has_contrast = scale_first[lane] != 0 && scale_second[lane] != 0;
      job_.peaks[first + lane] =
          has_contrast ? describe(lane, static_cast<int>(peak[lane])) : CorrelationPeak{};
    }
  }

 private:
  /// Boxes slide inward at the image's edges, but the window stays on the pixel.
  void place_boxes(int first, int count) {
    const auto start = [&](int centre, int size) {
      const Index wanted = centre - n_ / 2 + 1;
      return wanted < 0 ? 0 : wanted > size - n_ ? size - n_ : wanted;
    };
    for (int lane = 0; lane < kLanes; ++lane) {
      const Pixel pixel = job_.pixels[first + (lane < count ? lane : 0)];
      const Index row = start(pixel.row, job_.rows);
      const Index col = start(pixel.col, job_.cols);
      offsets_[lane] = row * job_.cols + col;
      const Pixel centre{static_cast<int>(pixel.row - row), static_cast<int>(pixel.col - col)};
      if (centre.row == centres_[lane].row && centre.col == centres_[lane].col && placed_) continue;
      centres_[lane] = centre;
      for (int k = 0; k < n_; ++k) {
        window_[k].re[lane] = job_.window[k < centre.col ? centre.col - k : k - centre.col];
        window_[k].im[lane] = job_.window[k < centre.row ? centre.row - k : k - centre.row];
      }
    }
    placed_ = true;
  }

  /// Returns the factor that brings each box to unit range, so that neither image drowns in the rounding
  /// errors of the other. It is 0 for a flat box.
  template <Lanes Complex::*Part>
  Lanes read_boxes(const double* image, Lanes& mean) const {
    const Index n = n_;
    const std::array<Index, kLanes> offsets = offsets_;
    Lanes total{};
    Lanes lowest = Lanes{} + __builtin_huge_val();
    Lanes highest = -lowest;
    for (Index y = 0; y < n; ++y) {
      Complex* row = box_ + y * pitch_;
      const double* from = image + y * job_.cols;
      Registers<2> sums{};
      for (Index x = 0; x < n; x += kLanes) {
        Registers<kLanes> tile;
        POYNTING_UNROLL
        for (int lane = 0; lane < kLanes; ++lane) tile[lane] = load(from + offsets[lane] + x);
        transpose(tile);
        POYNTING_UNROLL
        for (Index k = 0; k < kLanes; k += 2) {
          if (x + k >= n) break;
          row[x + k].*Part = tile[k];
          row[x + k + 1].*Part = tile[k + 1];
          sums[k / 2 % 2] += tile[k] + tile[k + 1];
          lowest = smaller(lowest, smaller(tile[k], tile[k + 1]));
          highest = larger(highest, larger(tile[k], tile[k + 1]));
        }
      }
      total += sums[0] + sums[1];
    }
    mean = total / static_cast<double>(n * n);
    return highest - lowest > 1e-300 ? 1 / (highest - lowest) : Lanes{};
  }

  void apply_window(Complex scale) const {
    const Complex mean = mean_;
    const Complex* window = window_;
    for (Index y = 0, n = n_; y < n; ++y) {
      const Complex factor{scale.re * window[y].im, scale.im * window[y].im};
      Complex* row = box_ + y * pitch_;
      for (Index x = 0; x < n; ++x) {
        row[x] = {(row[x].re - mean.re) * factor.re * window[x].re,
                  (row[x].im - mean.im) * factor.im * window[x].re};
      }
    }
  }

  /// With p = Z(k) and q = Z(-k), the spectra A and B of the two boxes give
  /// 4 A conj(B) = 2 Im(p q) + i (|p|^2 - |q|^2). Its forward transform is the correlation.
  void cross_spectrum() const {
    const Index n = n_;
    const int* position = position_;
    const double* filter = job_.filter;
    for (Index ky = 0; ky <= n / 2; ++ky) {
      const Complex* row = box_ + position[ky] * pitch_;
      const Complex* opposite = box_ + position[ky == 0 ? 0 : n - ky] * pitch_;
      Complex* out = spectrum_ + ky * pitch_;
      for (Index kx = 0; kx < n; ++kx) {
        const Complex p = row[position[kx]];
        const Complex q = opposite[position[kx == 0 ? 0 : n - kx]];
        const double gain = filter[ky] * filter[kx];
        out[kx] = {2 * gain * (p.re * q.im + p.im * q.re),
                   gain * (p.re * p.re + p.im * p.im - q.re * q.re - q.im * q.im)};
      }
    }
  }

  /// Each column now transforms to real values, so two neighbours share a transform. Pair c becomes row c.
  void pair_columns() const {
    const Index n = n_;
    const Index pitch = pitch_;
    for (Index c = 0; c < n / 2; ++c) {
      const Complex* even = spectrum_ + position_[2 * c];
      const Complex* odd = spectrum_ + position_[2 * c + 1];
      Complex* out = box_ + c * pitch;
      for (Index ky = 0; ky <= n / 2; ++ky) {
        const Complex a = even[ky * pitch];
        const Complex b = odd[ky * pitch];
        out[n - ky] = {a.re + b.im, b.re - a.im};
        out[ky] = {a.re - b.im, a.im + b.re};
      }
    }
  }

  /// The index in a transform of the lag numbered `step` from -n/2.
  Index wrapped(Index step) const { return step < n_ / 2 ? step + n_ / 2 : step - n_ / 2; }

  /// The first maximum, as y n + x in steps from the lowest lag.
  Lanes find_peak() const {
    const Index n = n_;
    const Index pitch = pitch_;
    Lanes best = Lanes{} - 1;
    Lanes best_index{};
    for (Index y = 0; y < n; ++y) {
      const Complex* values = box_ + position_[wrapped(y)];
      Lanes row_best = Lanes{} - 1;
      Lanes row_index{};
      Lanes index = Lanes{} + static_cast<double>(y * n);
      for (Index x = 0; x < n; x += 2, index += 2) {
        const Complex& pair = values[wrapped(x) / 2 * pitch];
        const Lanes value = larger(magnitude(pair.re), magnitude(pair.im));
        const Lanes place = magnitude(pair.im) > magnitude(pair.re) ? index + 1 : index;
        row_index = value > row_best ? place : row_index;
        row_best = larger(value, row_best);
      }
      best_index = row_best > best ? row_index : best_index;
      best = larger(row_best, best);
    }
    return best_index;
  }

  CorrelationPeak describe(int lane, int index) const {
    const int n = static_cast<int>(n_);
    const int y = index / n;
    const int x = index % n;
    CorrelationPeak peak{{y - n / 2, x - n / 2}, y > 0 && x > 0 && y < n - 1 && x < n - 1, {}};
    for (int a = 0; peak.has_neighbours && a < 3; ++a) {
      for (int b = 0; b < 3; ++b) {
        const Index col = wrapped(x + b - 1);
        const Complex& pair = box_[col / 2 * pitch_ + position_[wrapped(y + a - 1)]];
        peak.around[a][b] = __builtin_fabs((col % 2 == 0 ? pair.re : pair.im)[lane]);
      }
    }
    return peak;
  }

  const CorrelationJob& job_;
  Index n_;
  Index pitch_;
  const int* position_;
  Complex* box_;
  Complex* spectrum_;
  Complex* window_;  ///< The factor of column k in `re`, and of row k in `im`.
  Complex* work_;
  std::array<Index, kLanes> offsets_{};
  std::array<Pixel, kLanes> centres_{};
  bool placed_ = false;
  Complex mean_{};
};

}  // namespace

template <Level>
void CorrelationJob::run() const {
  PixelGroup group(*this, reinterpret_cast<Complex*>(scratch(PixelGroup::space_needed(*plan))));
  for (int first = 0; first < count; first += kLanes)
    group.correlate(first, count - first < kLanes ? count - first : kLanes);
}

template void CorrelationJob::run<kLevel>() const;

}  // namespace poynting::simd
