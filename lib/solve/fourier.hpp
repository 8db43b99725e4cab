#pragma once

#include "grid/array.hpp"

namespace poynting {

/// The circular cross-correlation c(s) = sum over x of first(x) second(x + s), by FFTW, for images of any
/// size. `gain(ky, kx)` multiplies the cross spectrum, with each frequency in cycles a pixel.
Image cross_correlate(const Image& first, const Image& second,
                      const std::function<double(double, double)>& gain);

}  // namespace poynting
