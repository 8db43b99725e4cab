#include "flct/flaws.hpp"

#include <fmt/format.h>

#include "flct/tracker.hpp"
#include "grid/masks.hpp"

namespace poynting {

std::vector<std::string> TrackingFlaws::warnings(double harmless_share) const {
  std::vector<std::string> found;
  const auto count = [](const Bitmap& set) { return std::count(set.begin(), set.end(), 1); };
  if (!beside_missing.empty())
    found.push_back(fmt::format(
        "are unreliable at {} pixels that lie beside pixels without data; fill those, or crop the images",
        count(beside_missing)));
  if (!too_long.empty() &&
      static_cast<double>(count(too_long)) > harmless_share * static_cast<double>(tracked))
    found.push_back(
        fmt::format("are longer than its window at {} pixels, where there is no pattern to follow; raise the "
                    "threshold or sigma",
                    count(too_long)));
  return found;
}

TrackingFlaws find_flaws(const Image& first, const Image& second, const Image& x, const Image& y, Vec3 pixel,
                         const FlctOptions& options) {
  const Shape shape = first.shape();
  const auto where = [&](auto test) {
    Bitmap set = make_array<std::uint8_t>(shape, test);
    return is_empty(set) ? Bitmap() : set;
  };
  TrackingFlaws flaws;
  if (!all_finite(first) || !all_finite(second)) {
    const Bitmap missing = where([&](int j, int i) { return !std::isfinite(first(j, i) + second(j, i)); });
    const Bitmap near = options.sigma == 0 ? Bitmap(shape, 1)
                                           : dilate(missing, static_cast<int>(std::ceil(2 * options.sigma)));
    const bool relative = options.threshold_kind == ThresholdKind::FractionOfPeak;
    flaws.beside_missing = where([&](int j, int i) {
      const bool strong = !relative && std::abs(first(j, i) + second(j, i)) >= 2 * options.threshold;
      return near(j, i) != 0 && (strong || x(j, i) != 0 || y(j, i) != 0);
    });
  }
  const double side = options.sigma == 0 ? std::max(shape.rows, shape.cols) : box_side(shape, options.sigma);
  if (peak(x) > side * pixel.x || peak(y) > side * pixel.y)
    flaws.too_long = where([&](int j, int i) {
      return std::abs(x(j, i)) > side * pixel.x || std::abs(y(j, i)) > side * pixel.y;
    });
  for (std::size_t k = 0; !flaws.too_long.empty() && k < x.size(); ++k)
    flaws.tracked += x.data()[k] != 0 || y.data()[k] != 0 ? 1 : 0;
  return flaws;
}

TrackingFlaws find_flaws(const Patch& patch, const Image& first, const Image& second,
                         const CornerPair& velocity, double seconds, const FlctOptions& options) {
  return find_flaws(first, second, velocity.lon, velocity.lat,
                    {patch.equator_dx() / seconds, patch.dy() / seconds, 0}, options);
}

}  // namespace poynting
