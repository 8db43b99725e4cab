#include "drive/nudge.hpp"

#include "base/error.hpp"

namespace poynting {

Rails to_rails(const InductiveField& field, double thickness) {
  const EdgeVector step = 0.5 * thickness * field.de_dr;
  return {field.e.h + step, field.e.h - step, field.e.r};
}

InductiveField from_rails(const Rails& rails, double thickness) {
  return {{mean(rails.top, rails.bottom), rails.radial}, 1 / thickness * (rails.top - rails.bottom)};
}

Field<Cell> balance_flux(const Patch& patch, Field<Cell> br) {
  const auto flux_of = [&](double sign) {
    return integrate(
        patch, make_field<Cell>(br.cells(), [&](int j, int i) { return std::max(sign * br(j, i), 0.0); }));
  };
  const double positive = flux_of(1);
  const double negative = flux_of(-1);
  if (positive == negative) return br;
  if (std::min(positive, negative) == 0) {
    throw DataError(
        "the change in Br has one sign over the whole sphere, so it cannot be balanced; remove the maps' net "
        "flux");
  }
  const double weaker = positive < negative ? 1 : -1;
  const double factor = std::max(positive, negative) / std::min(positive, negative);
  for (double& value : br) value *= weaker * value > 0 ? factor : 1;
  return br;
}

MagneticField attainable_rate(const Patch& patch, MagneticField rate) {
  if (!patch.is_global()) return rate;
  rate.r = balance_flux(patch, std::move(rate.r));
  if (rate.h.lon.empty()) return rate;
  for (int j = 0; j < patch.rows(); ++j) {
    rate.h.lon(j, 0) = rate.h.lon(j, patch.cols()) = 0.5 * (rate.h.lon(j, 0) + rate.h.lon(j, patch.cols()));
  }
  for (const int j : {0, patch.rows()}) std::fill_n(rate.h.lat.row(j), patch.cols(), 0.0);
  return rate;
}

}  // namespace poynting
