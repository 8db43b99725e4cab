#include "flct/cubic.hpp"
#include "grid/masks.hpp"

namespace poynting {
namespace {

Taps<4> keys_taps(double position, int length) {
  position = std::clamp(position, 0.0, length - 1.0);
  const int base = std::clamp(static_cast<int>(position), 0, std::max(length - 2, 0));
  const double t = position - base;
  Taps<4> taps;
  for (int k = 0; k < 4; ++k) taps.index[k] = std::clamp(base - 1 + k, 0, length - 1);
  auto& w = taps.weight;
  if (length < 3) {
    w = {0, 1 - t, t, 0};
    return taps;
  }
  w = {t * (t * (2 - t) - 1) / 2, (t * t * (3 * t - 5) + 2) / 2, t * (t * (4 - 3 * t) + 1) / 2,
       t * t * (t - 1) / 2};
  if (base == 0) w = {0, w[1] + 3 * w[0], w[2] - 3 * w[0], w[3] + w[0]};
  if (base == length - 2) w = {w[0] + w[3], w[1] - 3 * w[3], w[2] + 3 * w[3], 0};
  return taps;
}

}  // namespace

CubicResampler::CubicResampler(Along along, int length, const std::vector<double>& positions)
    : along_(along), length_(length) {
  for (const double position : positions) taps_.push_back(keys_taps(position, length));
}

Shape CubicResampler::with_length(Shape shape, int length) const {
  (along_ == Along::Rows ? shape.rows : shape.cols) = length;
  return shape;
}

Image CubicResampler::apply(const Image& image) const {
  return apply(image, Bitmap(with_length(image.shape(), static_cast<int>(taps_.size())), 1));
}

Image CubicResampler::apply(const Image& image, const Bitmap& wanted) const {
  require_shape(wanted.shape(), with_length(image.shape(), static_cast<int>(taps_.size())));
  const auto sum = [](const Taps<4>& taps, auto sample) {
    return taps.weight[0] * sample(taps.index[0]) + taps.weight[1] * sample(taps.index[1]) +
           taps.weight[2] * sample(taps.index[2]) + taps.weight[3] * sample(taps.index[3]);
  };
  if (along_ == Along::Rows)
    return make_masked_array(wanted,
                             [&](int j, int i) { return sum(taps_[j], [&](int k) { return image(k, i); }); });
  return make_masked_array(wanted,
                           [&](int j, int i) { return sum(taps_[i], [&](int k) { return image(j, k); }); });
}

Bitmap CubicResampler::sources_of(const Bitmap& wanted) const {
  Bitmap sources(with_length(wanted.shape(), length_), 0);
  for (int j = 0; j < wanted.rows(); ++j) {
    for (int k = 0; k < 4; ++k) {
      if (along_ == Along::Rows) {
        std::uint8_t* row = sources.row(taps_[j].index[k]);
        std::transform(row, row + wanted.cols(), wanted.row(j), row, std::bit_or<>());
        continue;
      }
      for (int i = 0; i < wanted.cols(); ++i) sources(j, taps_[i].index[k]) |= wanted(j, i);
    }
  }
  return sources;
}

}  // namespace poynting
