// The Hartley transform of a convolution is the product of the transforms, if one factor is even. The
// transform of an even sequence of length n is the DCT-I of its first n/2 + 1 values.
#include "solve/convolution.hpp"

#include "base/angles.hpp"

namespace poynting {
namespace {

using simd::kMostLanes;

/// Pixels by which the period exceeds what the long range needs, so that the short range has died out.
constexpr int kSpare = 8;

int period_along(int from, int from_size, int to, int to_size) {
  const int reach = std::max(to + to_size - from, from + from_size - to) + kSpare;
  // Few sizes, so that the records of a series share their kernels.
  for (int scale = 2;; scale *= 2) {
    for (const int size : {8, 9, 10, 12, 14}) {
      if (size * scale >= 2 * reach) return size * scale;
    }
  }
}

/// Transposed.
Image cosine_transform(const Image& image) {
  const RowTransform transform(Ends::Mirror, image.cols());
  Image result(image.shape());
  for_each_group(image.rows(), [&](int first, int rows) {
    transform.forward(rows, {image.row(first), image.cols()}, {result.row(first), image.cols()});
  });
  return make_array({image.cols(), image.rows()}, [&](int j, int i) { return result(i, j); });
}

int wrapped(int index, int period) { return index < 0 ? index + period : index; }

}  // namespace

Shape OpenConvolution::period_for(Window from, Window to) {
  return {period_along(from.row, from.shape.rows, to.row, to.shape.rows),
          period_along(from.col, from.shape.cols, to.col, to.shape.cols)};
}

OpenConvolution::OpenConvolution(Shape period, const Kernel& kernel, const Spectrum& local)
    : along_row_(Ends::Periodic, period.cols), along_column_(period.rows) {
  const Image far =
      cosine_transform(cosine_transform(make_array({period.rows / 2 + 1, period.cols / 2 + 1}, kernel)));
  const double gain = along_row_.gain() * period.rows;
  spectrum_ = make_array({divide_up(far.cols(), kMostLanes), far.rows() * kMostLanes}, [&](int job, int k) {
    const int j = k / kMostLanes;
    const int i = std::min(job * kMostLanes + k % kMostLanes, far.cols() - 1);
    return (far(j, i) + (local ? local(2 * kPi * j / period.rows, 2 * kPi * i / period.cols) : 0)) / gain;
  });
}

Image OpenConvolution::apply(const Image& source, Window from, Window to) const {
  const int width = along_row_.length();
  // Positions count from the corner of `from`. The Hartley transform is its own inverse.
  // In strips, so that a block of columns is read from memory in order.
  const int mode_rows = std::max(from.shape.rows, to.shape.rows);
  Image modes({divide_up(width, simd::kStrip) * mode_rows, simd::kStrip});
  const std::ptrdiff_t strip_size = std::ptrdiff_t{simd::kStrip} * mode_rows;
  for_each_group(from.shape.rows, [&](int first, int rows) {
    Image block({rows, width}, 0);
    for (int j = 0; j < rows; ++j)
      std::copy_n(source.row(from.row + first + j) + from.col, from.shape.cols, block.row(j));
    along_row_.forward(rows, {block.data(), width}, {modes.row(first), simd::kStrip, strip_size});
  });
  const auto column = [&](int i) { return modes.data() + i / simd::kStrip * strip_size + i % simd::kStrip; };
  parallel_for(spectrum_.rows(), [&](int block) {
    // The kernel is even, so the wavenumbers i and -i have the same spectrum.
    const int first = block * kMostLanes;
    simd::ConvolveJob job{.plan = &along_column_,
                          .count = std::min(kMostLanes, width / 2 + 1 - first),
                          .columns = {},
                          .twins = {},
                          .spectrum = spectrum_.row(block),
                          .rows_in = from.shape.rows,
                          .first_out = to.row - from.row,
                          .rows_out = to.shape.rows};
    for (int lane = 0; lane < kMostLanes; ++lane) {
      const int i = std::min(first + lane, width / 2);
      job.columns[lane] = column(i);
      job.twins[lane] = column((width - i) % width);
    }
    simd::execute(job);
  });
  Image result(to.shape);
  for_each_group(to.shape.rows, [&](int first, int rows) {
    Image block({rows, width});
    along_row_.forward(rows, {modes.row(first), simd::kStrip, strip_size}, {block.data(), width});
    for (int j = 0; j < rows; ++j) {
      for (int i = 0; i < to.shape.cols; ++i)
        result(first + j, i) = block(j, wrapped(to.col - from.col + i, width));
    }
  });
  return result;
}

}  // namespace poynting
