#include "solve/separable.hpp"

#include <numeric>

namespace poynting {

constexpr std::ptrdiff_t kStrip = simd::kStrip;

Spectrum::Spectrum(Shape shape)
    : strips_(divide_up(shape.cols, simd::kStrip)),
      strip_size_(shape.rows * kStrip),
      values_(strips_ * strip_size_) {
  // The last strip has spare columns, which the sweeps carry along.
  std::fill_n(strip(strips_ - 1), strip_size_, 0.0);
}

SeparableSolver::SeparableSolver(const std::vector<StencilRow>& stencil, RowTransform transform)
    : transform_(std::move(transform)),
      inverse_pivots_({static_cast<int>(stencil.size()), transform_.length()}) {
  for (const StencilRow& row : stencil) {
    below_.push_back(row.below);
    above_.push_back(row.above);
  }
  parallel_for(inverse_pivots_.strips(), [&](int strip) {
    std::array<double, kStrip> eigenvalues{};
    for (int k = 0; k < kStrip; ++k) {
      eigenvalues[k] = transform_.eigenvalue(std::min(strip * simd::kStrip + k, transform_.length() - 1));
    }
    // Carrying each pivot's excess over `above` avoids all subtraction, so long waves keep their digits and
    // the singular wavenumber's last pivot is exactly 0. Its inverse is set to 0, which pins that unknown.
    std::array<double, kStrip> carried{};
    double* inverse = inverse_pivots_.strip(strip);
    for (const StencilRow row : stencil) {
      for (int k = 0; k < kStrip; ++k) {
        const double excess = row.loss + row.across * eigenvalues[k] + row.below * carried[k];
        inverse[k] = 1 / (row.above + excess);
        carried[k] = excess * inverse[k];
      }
      inverse += kStrip;
    }
    std::replace_if(
        inverse - kStrip, inverse, [](double value) { return std::isinf(value); }, 0.0);
  });
  const bool anchored =
      std::any_of(stencil.begin(), stencil.end(), [](const StencilRow& row) { return row.loss > 0; });
  if (anchored || transform_.ends() == Ends::Zero) return;
  null_weights_ = {1};
  for (std::size_t j = 1; j < stencil.size(); ++j)
    null_weights_.push_back(null_weights_.back() * above_[j - 1] / below_[j]);
  const double total = std::accumulate(null_weights_.begin(), null_weights_.end(), 0.0);
  for (double& weight : null_weights_) weight /= total;
}

Spectrum SeparableSolver::forward(const Image& source) const {
  require_shape(source.shape(), shape());
  Spectrum spectrum(shape());
  for_each_group(source.rows(), [&](int first, int count) {
    transform_.forward(count, {source.row(first), source.cols()}, spectrum.from_row(first));
  });
  return spectrum;
}

void SeparableSolver::remove_mean(double* strip) const {
  double mean = 0;
  for (int j = 0; j < shape().rows; ++j) mean += null_weights_[j] * strip[j * kStrip];
  for (int j = 0; j < shape().rows; ++j) strip[j * kStrip] -= mean;
}

void SeparableSolver::sweep(const Spectrum& source, RowRange filled, int first_wanted,
                            Spectrum& solution) const {
  const int rows = shape().rows;
  parallel_for(source.strips(), [&](int strip) {
    double* values = solution.strip(strip);
    simd::SweepJob job{below_.data(),
                       above_.data(),
                       inverse_pivots_.strip(strip),
                       1 / transform_.gain(),
                       filled.first,
                       filled.end,
                       first_wanted,
                       rows,
                       source.strip(strip),
                       values};
    if (strip > 0 || null_weights_.empty()) return simd::execute(job);
    // The constant that makes the source solvable fills every row of wavenumber 0.
    if (job.source != values)
      std::copy(job.source + filled.first * kStrip, job.source + filled.end * kStrip,
                values + filled.first * kStrip);
    std::fill(values, values + filled.first * kStrip, 0.0);
    std::fill(values + filled.end * kStrip, values + rows * kStrip, 0.0);
    remove_mean(values);
    job.first = job.first_wanted = 0;
    job.end = rows;
    job.source = values;
    simd::execute(job);
    remove_mean(values);
  });
}

Image SeparableSolver::inverse(const Spectrum& spectrum) const {
  Image result(shape());
  for_each_group(result.rows(), [&](int first, int count) {
    transform_.inverse(count, spectrum.from_row(first), {result.row(first), result.cols()});
  });
  return result;
}

Image SeparableSolver::solve(const Image& source) const {
  Spectrum spectrum = forward(source);
  sweep(spectrum, {0, source.rows()}, 0, spectrum);
  return inverse(spectrum);
}

}  // namespace poynting
