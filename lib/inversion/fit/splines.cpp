#include "inversion/fit/splines.hpp"

namespace poynting::fit {

SplineAxis::SplineAxis(int pixels, double spacing, int offset) {
  for (int k = 0; k < pixels; ++k) {
    const double place = (k + offset) / spacing - std::floor(offset / spacing);
    spans.push_back(static_cast<int>(place));
    const double t = place - spans.back();
    const double u = 1 - t;
    values.push_back(
        {u * u * u / 6, (4 - 3 * t * t * (1 + u)) / 6, (4 - 3 * u * u * (1 + t)) / 6, t * t * t / 6});
    slopes.push_back({-u * u / (2 * spacing), t * (3 * t - 4) / (2 * spacing),
                      u * (4 - 3 * u) / (2 * spacing), t * t / (2 * spacing)});
  }
}

Bitmap Splines::spans_of(const Bitmap& pixels) const {
  Bitmap used(spans(), 0);
  for (int j = 0; j < pixels.rows(); ++j) {
    for (int i = 0; i < pixels.cols(); ++i) used(up.spans[j], across.spans[i]) |= pixels(j, i);
  }
  return used;
}

}  // namespace poynting::fit
