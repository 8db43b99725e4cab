#pragma once

#include <functional>

#include "grid/array.hpp"
#include "solve/row_transform.hpp"

namespace poynting {

/// Convolves an image that lies alone on an empty plane. The kernel is even along both axes. Safe to share
/// among threads.
class OpenConvolution {
 public:
  using Kernel = std::function<double(int rows, int cols)>;
  using Spectrum = std::function<double(double along_rows, double along_cols)>;

  /// A period, quick to transform, with which no image of a source in `from` reaches `to`.
  static Shape period_for(Window from, Window to);

  /// `kernel` gets distances in pixels. `local` adds a kernel of short range, and gives its Fourier transform
  /// at wavenumbers from 0 to pi.
  OpenConvolution(Shape period, const Kernel& kernel, const Spectrum& local = {});

  /// The result in the window `to`, which may reach beyond the source. The source is taken as 0 outside
  /// `from`.
  Image apply(const Image& source, Window from, Window to) const;

 private:
  RowTransform along_row_;
  simd::FftPlan along_column_;
  Image spectrum_;  ///< One row for each ConvolveJob. It includes the gains.
};

}  // namespace poynting
