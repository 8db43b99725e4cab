#include "grid/array.hpp"

#include "simd/jobs.hpp"

namespace poynting {

double peak(std::span<const double> values) {
  double largest = 0;
  simd::execute(simd::PeakJob{values.data(), values.size(), &largest});
  return largest;
}

}  // namespace poynting
