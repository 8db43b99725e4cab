#include "inversion/inverter.hpp"

#include "base/error.hpp"
#include "grid/from_corners.hpp"
#include "grid/operators.hpp"
#include "inversion/checks.hpp"
#include "inversion/faraday_step.hpp"

namespace poynting {
namespace {

const Patch& checked(const Patch& patch) {
  if (patch.touches_pole())
    throw DataError("the patch reaches a pole; cut it to lower latitudes, or lower pad.guess");
  return patch;
}

/// Leaves out what the terms do not use, so that a gap in it costs nothing.
Snapshot needed_part(const Snapshot& snapshot, Terms terms) {
  if ((terms.flct && !snapshot.velocity) || (terms.doppler && !(snapshot.doppler && snapshot.sight))) {
    throw std::invalid_argument(
        "the D term needs the Doppler velocity and the line of sight, and the F term V");
  }
  return {snapshot.b, terms.flct ? snapshot.velocity : nullptr, terms.doppler ? snapshot.doppler : nullptr,
          snapshot.sight, nullptr};
}

/// That of the staggered B, which is not made until the method's own arrays are gone.
/// Fisher et al. (2020), eq. 55, for each component.
MagneticField masked_rate(const Patch& patch, const CornerVector& before, const CornerVector& after,
                          double seconds, const Masks& masks) {
  const auto rate = [&, seconds](const auto& mask, auto staggered) {
    return make_masked(mask, [&, seconds](int j, int i) {
      return (staggered(after, j, i) - staggered(before, j, i)) / seconds;
    });
  };
  return {
      {rate(masks.phi_edge, [](const CornerVector& b, int j, int i) { return at_phi_edge(b.h.lon, j, i); }),
       rate(masks.theta_edge,
            [](const CornerVector& b, int j, int i) { return at_theta_edge(b.h.lat, j, i); })},
      rate(masks.cell, [&](const CornerVector& b, int j, int i) { return at_cell(patch, b.r, j, i); })};
}

/// The pair without its missing values, and the corners that are strong in it.
std::pair<CleanPair, Mask<Corner>> cleaned(const Snapshot& before, const Snapshot& after,
                                           const PdfiOptions& options) {
  if (auto strong = options.masked_terms == MaskedTerms::All
                        ? strong_field_if_whole(before, after, options.bmin)
                        : std::nullopt)
    return {CleanPair{before, after, {}}, std::move(*strong)};
  CleanPair pair = without_missing(before, after);
  Mask<Corner> strong = without(strong_field(*pair.before.b, *pair.after.b, options.bmin), pair.missing);
  return {std::move(pair), std::move(strong)};
}

RateDeviations rate_deviations(const Decomposition& decomposition, const Solution& solution,
                               BoundaryField boundary) {
  const MagneticField b = mean(solution.before, solution.after);
  const Mask<Cell>& mask = solution.masks.cell;
  const std::vector<Deviation> found = solution.uncertainty->deviations(decomposition, 2, [&](int k) {
    return k == 0 ? energy_weights(b.h, mask)
                  : helicity_weights(curl_of_radial(decomposition.patch(),
                                                    decomposition.poloidal(masked(b.r, mask), boundary)));
  });
  return {found[0], found[1]};
}

}  // namespace

Inverter::Inverter(const Patch& patch)
    : decomposition_(checked(patch)), plans_(std::make_shared<Plans>(methods().size())) {}

Terms terms_used(const Method& method, Terms terms) {
  return {terms.doppler && method.uses.doppler, terms.flct && method.uses.flct,
          terms.ideal && method.uses.ideal};
}

Solution Inverter::solve(const Snapshot& before, const Snapshot& after, double seconds,
                         const InversionOptions& all) const {
  const PdfiOptions& options = all.pdfi;
  const Terms terms = terms_used(*all.method, options.terms);
  auto [pair, strong] = cleaned(needed_part(before, terms), needed_part(after, terms), options);

  Solution result;
  result.masks = spread_mask(std::move(strong), options.mask_rule);
  const Masks masks = options.masked_terms == MaskedTerms::All
                          ? result.masks
                          : spread_mask(Mask<Corner>(patch().cells(), 1), options.mask_rule);

  MagneticField rate = masked_rate(patch(), *pair.before.b, *pair.after.b, seconds, masks);
  InductiveField inductive = decomposition_.field(rate, options.boundary);
  require_horizontal_faraday(patch(), inductive, rate.h);
  rate.h = {};
  result.e = std::move(inductive.e);
  result.de_dr = std::move(inductive.de_dr);
  result.inductive_er = result.e.r;
  if (options.keep_terms) result.terms[Term::Inductive] = result.e;

  const auto inversion = plans_->get(all.method, [&] { return all.method->plan(patch()); });
  (*inversion)
      ->complete({decomposition_,
                  {pair.before, pair.after},
                  seconds,
                  pair.missing,
                  pair.without_doppler,
                  masks,
                  rate.r},
                 all, result);

  if (all.faraday || all.method->finds == Method::Finds::Field) {
    if (options.boundary == BoundaryField::Zero) rate.r = without_mean(patch(), std::move(rate.r));
    if (all.method->finds != Method::Finds::Field)
      rate.r = with_fringe(patch(), result.e.h, masks.cell, std::move(rate.r));
    require_radial_faraday(patch(), result.e.h, rate.r);
  }
  rate.r = {};
  result.before = stagger(patch(), *pair.before.b);
  result.after = stagger(patch(), *pair.after.b);
  result.fluxes = surface_fluxes(decomposition_, result.e.h, result.before, result.after, result.masks.cell,
                                 options.boundary);
  if (result.uncertainty) result.deviations = rate_deviations(decomposition_, result, options.boundary);
  if (all.parts)
    result.parts = flux_parts(decomposition_, result.e.h, mean(result.before, result.after),
                              result.masks.cell, options.boundary, result.fluxes);
  return result;
}

}  // namespace poynting
