#include "solve/row_transform.hpp"

#include <algorithm>

#include "base/angles.hpp"
#include "base/buffer.hpp"
#include "base/thread_pool.hpp"

namespace poynting {
namespace {

using simd::RealTransform;

RealTransform forward_kind(Ends ends) {
  if (ends == Ends::Wall) return RealTransform::Dct2;
  if (ends == Ends::Mirror) return RealTransform::Dct1;
  return ends == Ends::Zero ? RealTransform::Dst1 : RealTransform::Hartley;
}

int intervals(Ends ends, int length) {
  if (ends == Ends::Mirror) return length - 1;
  return ends == Ends::Zero ? length + 1 : length;
}

}  // namespace

RowTransform::RowTransform(Ends ends, int length)
    : ends_(ends), length_(length), kind_(forward_kind(ends)), plan_(intervals(ends, length)) {
  for (int k = 0; k < 2 * plan_.length; ++k) roots_.push_back(simd::unit_root(k, 4L * plan_.length));
}

double RowTransform::eigenvalue(int k) const {
  const int half_waves = ends_ == Ends::Periodic ? 2 * std::min(k, length_ - k)
                         : ends_ == Ends::Zero   ? k + 1
                                                 : k;
  return square(2 * std::sin(kPi * half_waves / (2 * plan_.length)));
}

void RowTransform::forward(int rows, simd::Rows<const double> input, simd::Rows<double> output) const {
  simd::execute(simd::TransformJob{kind_, length_, &plan_, roots_.data(), rows, input, output});
}

void RowTransform::inverse(int rows, simd::Rows<const double> input, simd::Rows<double> output) const {
  const RealTransform kind = kind_ == RealTransform::Dct2 ? RealTransform::Dct3 : kind_;
  simd::execute(simd::TransformJob{kind, length_, &plan_, roots_.data(), rows, input, output});
}

void for_each_group(int rows, const std::function<void(int, int)>& body) {
  parallel_for(divide_up(rows, simd::kBlockRows), [&](int index) {
    const int first = index * simd::kBlockRows;
    body(first, std::min(simd::kBlockRows, rows - first));
  });
}

}  // namespace poynting
