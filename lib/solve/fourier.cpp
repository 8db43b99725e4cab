#include "solve/fourier.hpp"

#include <fftw3.h>

#include <complex>

namespace poynting {
namespace {

/// FFTW has one planner for the whole process, and a host may use it too, so only FFTW's own lock will do. It
/// is switched on as the library loads, before any thread can be planning.
[[maybe_unused]] const bool kPlannerIsLocked = (fftw_make_planner_thread_safe(), true);

/// FFTW_ESTIMATE makes the plan, and so the result, repeatable.
void run_once(fftw_plan plan) {
  fftw_execute(plan);
  fftw_destroy_plan(plan);
}

Array<std::complex<double>> spectrum_of(Image image) {
  Array<std::complex<double>> spectrum({image.rows(), image.cols() / 2 + 1});
  auto* out = reinterpret_cast<fftw_complex*>(spectrum.data());
  run_once(fftw_plan_dft_r2c_2d(image.rows(), image.cols(), image.data(), out, FFTW_ESTIMATE));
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
  run_once(fftw_plan_dft_c2r_2d(result.rows(), result.cols(), in, result.data(), FFTW_ESTIMATE));
  return result;
}

}  // namespace poynting
