// Real transforms of rows. Each lane carries two rows, as the real and the imaginary part of one complex
// sequence. The transforms are linear with real coefficients, so the two never have to be separated.
#include "simd/jobs.hpp"
#include "simd/kernels/fft.hpp"

namespace poynting::simd {
namespace {

template <class T>
POYNTING_INLINE T* address(const Rows<T>& rows, Index row, Index col) {
  return rows.data + row * rows.row_stride + col / kStrip * rows.strip_stride + col % kStrip;
}

/// The transform of up to 2 kLanes rows, starting at `first`.
class RowGroup {
 public:
  RowGroup(const TransformJob& job, int first, Complex* space)
      : job_(job),
        first_(first),
        rows_(job.rows - first < 2 * kLanes ? job.rows - first : 2 * kLanes),
        n_(job.plan->length),
        position_(job.plan->position.data()),
        roots_(job.roots),
        z_(space) {}

  /// Folding the row makes its even outputs the cosine sums of one transform of half the usual length, and
  /// the differences of its odd outputs the sine sums.
  [[gnu::flatten]] void dct1() const {
    read([&](Index j, const Complex& value) { z_[j] = value; });
    Complex odd = z_[0] - z_[n_];
    z_[0] = z_[0] + z_[n_];
    for (Index j = 1; 2 * j <= n_; ++j) {
      const Complex sum = z_[j] + z_[n_ - j];
      const Complex difference = 2 * (z_[j] - z_[n_ - j]);
      odd = odd + roots_[2 * j].re * difference;
      z_[j] = sum + roots_[2 * j].im * difference;
      z_[n_ - j] = sum - roots_[2 * j].im * difference;
    }
    transform();
    write([&](Index k) {
      if (k % 2 == 0) return cosine_sum(k / 2);
      return odd = odd + sine_sum(k / 2);
    });
  }

  [[gnu::flatten]] void dst1() const {
    read([&](Index j, const Complex& value) { z_[j + 1] = value; });
    z_[0] = {Lanes{}, Lanes{}};
    for (Index j = 1; 2 * j <= n_; ++j) {
      const Complex sum = -2 * roots_[2 * j].im * (z_[j] + z_[n_ - j]);
      const Complex difference = z_[j] - z_[n_ - j];
      z_[j] = sum + difference;
      z_[n_ - j] = sum - difference;
    }
    transform();
    Complex odd = -0.5 * z_[0];
    write([&](Index k) {
      if (k % 2 == 1) return sine_sum((k + 1) / 2);
      return odd = odd + cosine_sum(k / 2);
    });
  }

  /// Makhoul's reordering: even samples forward, then odd samples backward.
  [[gnu::flatten]] void dct2() const {
    read([&](Index j, const Complex& value) { z_[reordered(j)] = value; });
    transform();
    write([&](Index k) { return 2 * roots_[k].re * cosine_sum(k) + 2 * roots_[k].im * sine_sum(k); });
  }

  [[gnu::flatten]] void dct3() const {
    read([&](Index j, const Complex& value) { z_[j] = value; });
    for (Index k = 1; 2 * k <= n_; ++k) {
      const Complex low = z_[k];
      const Complex high = z_[n_ - k];
      z_[k] = (low + times_i(high)) * roots_[k];
      z_[n_ - k] = (high + times_i(low)) * roots_[n_ - k];
    }
    transform();
    write([&](Index j) { return z_[position_[reordered(j)]]; });
  }

  [[gnu::flatten]] void hartley() const {
    read([&](Index j, const Complex& value) { z_[j] = value; });
    transform();
    write([&](Index k) { return cosine_sum(k) + sine_sum(k); });
  }

 private:
  void transform() const { fft(*job_.plan, {z_}, z_ + n_ + 1); }
  Index reordered(Index j) const { return j % 2 == 0 ? j / 2 : n_ - 1 - j / 2; }
  const Complex& frequency(Index k) const { return z_[position_[k]]; }
  const Complex& opposite(Index k) const { return z_[position_[k == 0 ? 0 : n_ - k]]; }
  Complex cosine_sum(Index k) const { return 0.5 * (frequency(k) + opposite(k)); }
  Complex sine_sum(Index k) const { return times_i(0.5 * (frequency(k) - opposite(k))); }

  /// The columns that can be moved as whole tiles.
  Index tiled_columns() const { return job_.length / kLanes * kLanes; }

  template <class Sink>
  void read(Sink sink) const {
    const Rows<const double> input = job_.input;
    for (Index col = 0, end = tiled_columns(); col < end; col += kLanes) {
      const double* from = address(input, first_, col);
      Registers<kLanes> re;
      Registers<kLanes> im;
      POYNTING_UNROLL
      for (Index k = 0; k < kLanes; ++k) {
        re[k] = 2 * k < rows_ ? load(from + 2 * k * input.row_stride) : Lanes{};
        im[k] = 2 * k + 1 < rows_ ? load(from + (2 * k + 1) * input.row_stride) : Lanes{};
      }
      transpose(re);
      transpose(im);
      POYNTING_UNROLL
      for (Index k = 0; k < kLanes; ++k) sink(col + k, Complex{re[k], im[k]});
    }
    for (Index col = tiled_columns(); col < job_.length; ++col) {
      Complex value{Lanes{}, Lanes{}};
      for (int row = 0; row < rows_; ++row) {
        // GCC 14.4 and 15 lose a store to (c ? re : im)[k], so the vector gets a name first.
        Lanes& part = row % 2 == 0 ? value.re : value.im;
        part[row / 2] = *address(input, first_ + row, col);
      }
      sink(col, value);
    }
  }

  /// Calls source(0), source(1) and so on, in that order.
  template <class Source>
  void write(Source source) const {
    const Rows<double> output = job_.output;
    for (Index tile = 0, end = job_.length / kLanes; tile < end; ++tile) {
      Registers<kLanes> re;
      Registers<kLanes> im;
      POYNTING_UNROLL
      for (Index k = 0; k < kLanes; ++k) {
        const Complex value = source(tile * kLanes + k);
        re[k] = value.re;
        im[k] = value.im;
      }
      transpose(re);
      transpose(im);
      double* to = address(output, first_, tile * kLanes);
      POYNTING_UNROLL
      for (Index k = 0; k < kLanes; ++k) {
        if (2 * k < rows_) store(to + 2 * k * output.row_stride, re[k]);
        if (2 * k + 1 < rows_) store(to + (2 * k + 1) * output.row_stride, im[k]);
      }
    }
    for (Index col = tiled_columns(); col < job_.length; ++col) {
      const Complex value = source(col);
      for (int row = 0; row < rows_; ++row) {
        const Lanes& part = row % 2 == 0 ? value.re : value.im;
        *address(output, first_ + row, col) = part[row / 2];
      }
    }
  }

  const TransformJob& job_;
  Index first_;
  int rows_;
  Index n_;
  const int* position_;
  const Root* roots_;
  Complex* z_;
};

}  // namespace

template <Level>
void TransformJob::run() const {
  auto* space =
      reinterpret_cast<Complex*>(scratch(std::size_t{2} * kLanes * (plan->length + 1 + plan->work)));
  for (int first = 0; first < rows; first += 2 * kLanes) {
    const RowGroup group(*this, first, space);
    switch (kind) {
      case RealTransform::Dct1:
        group.dct1();
        break;
      case RealTransform::Dct2:
        group.dct2();
        break;
      case RealTransform::Dct3:
        group.dct3();
        break;
      case RealTransform::Dst1:
        group.dst1();
        break;
      case RealTransform::Hartley:
        group.hartley();
        break;
    }
  }
}

template void TransformJob::run<kLevel>() const;

}  // namespace poynting::simd
