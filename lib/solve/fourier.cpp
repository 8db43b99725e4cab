#include "solve/fourier.hpp"

#include <fftw3.h>

#include <complex>
#include <mutex>

namespace poynting {
namespace {

/// FFTW's planner is not thread-safe. FFTW_ESTIMATE makes the plan, and so the result, repeatable.
template <class MakePlan>
void run_once(MakePlan make_plan) {
  static std::mutex planner;
  std::unique_lock lock(planner);
  fftw_plan plan = make_plan();
  lock.unlock();
  fftw_execute(plan);
  lock.lock();
  fftw_destroy_plan(plan);
}

Array<std::complex<double>> spectrum_of(Image image) {
  Array<std::complex<double>> spectrum({image.rows(), image.cols() / 2 + 1});
  auto* out = reinterpret_cast<fftw_complex*>(spectrum.data());
  run_once(
      [&] { return fftw_plan_dft_r2c_2d(image.rows(), image.cols(), image.data(), out, FFTW_ESTIMATE); });
  return spectrum;
}

}  // namespace

Image cross_correlate(const Image& first, const Image& second,
                      const std::function<double(double, double)>& gain) {
  require_shape(second.shape(), first.shape());
  const double rows = first.rows();
  const double cols = first.cols();
  auto product = spectrum_of(first);
  const auto other = spectrum_of(second);
  product.assign([&](int j, int i) {
    return std::conj(product(j, i)) * other(j, i) * gain(std::min<double>(j, rows - j) / rows, i / cols) /
           (rows * cols);
  });
  Image result(first.shape());
  auto* in = reinterpret_cast<fftw_complex*>(product.data());
  run_once(
      [&] { return fftw_plan_dft_c2r_2d(result.rows(), result.cols(), in, result.data(), FFTW_ESTIMATE); });
  return result;
}

}  // namespace poynting
