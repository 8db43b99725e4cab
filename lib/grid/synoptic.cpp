#include "grid/synoptic.hpp"

#include "base/angles.hpp"

namespace poynting {

Field<Cell> from_sine_latitude(const Image& map) {
  const int rows = map.rows();
  const double dlat = kPi / rows;
  Field<Cell> result(map.shape(), 0);
  for_each_row(rows, [&](int j) {
    // The edges of the new row, in old rows from the south pole.
    const double low = 0.5 * rows * (1 - std::cos(j * dlat));
    const double high = 0.5 * rows * (1 - std::cos((j + 1) * dlat));
    const double area = std::sin((j + 0.5) * dlat) * dlat;
    for (int k = static_cast<int>(low); k < std::min<double>(high, rows); ++k) {
      const double share = (std::min<double>(high, k + 1) - std::max<double>(low, k)) * 2 / rows / area;
      for (int i = 0; i < map.cols(); ++i) result(j, i) += share * map(k, i);
    }
  });
  return result;
}

MagneticField rolled(const MagneticField& b, int columns) {
  const int period = b.r.cols();
  const auto roll = [period, shift = columns % period + period](const Image& map) {
    return make_array(map.shape(), [&](int j, int i) { return map(j, (i + shift) % period); });
  };
  return {{Field<PhiEdge>(roll(b.h.lon)), Field<ThetaEdge>(roll(b.h.lat))}, Field<Cell>(roll(b.r))};
}

}  // namespace poynting
