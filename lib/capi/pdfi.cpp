#include "capi/solver.hpp"

using namespace poynting;
using namespace poynting::capi;

namespace {

constexpr PdfiOptions kPlain;
constexpr int kAllTerms = POYNTING_TERM_DOPPLER | POYNTING_TERM_FLCT | POYNTING_TERM_IDEAL;
constexpr poynting_pdfi_options kDefaults{
    sizeof kDefaults, kPlain.bmin, kPlain.sigma_pil, kAllTerms, kPlain.iterations, 0, 0, 0, 0, 0, 0};

PdfiOptions options_from(const poynting_pdfi_options& given) {
  const int terms = within(given.terms, 0, kAllTerms, "terms");
  return {{(terms & POYNTING_TERM_DOPPLER) != 0, (terms & POYNTING_TERM_FLCT) != 0,
           (terms & POYNTING_TERM_IDEAL) != 0},
          within(given.bmin, limits::kBmin, "bmin"),
          within(given.iterations, limits::kIterations, "iterations"),
          within(unless_zero(given.sigma_pil, kDefaults.sigma_pil), limits::kSigmaPil, "sigma_pil"),
          given.jsoc_los_field != 0 ? LosField::Jsoc : LosField::Exact,
          given.radial_pil_only != 0 ? DopplerRegion::RadialPils : DopplerRegion::Everywhere,
          given.zero_boundary != 0 ? BoundaryField::Zero : BoundaryField::FluxImbalance,
          given.mask_needs_all != 0 ? MaskRule::All : MaskRule::Any,
          given.mask_doppler_only != 0 ? MaskedTerms::DopplerOnly : MaskedTerms::All};
}

constexpr FitOptions kFit;
constexpr poynting_inversion_options kInversionDefaults{sizeof kInversionDefaults,
                                                        kFit.knot_spacing,
                                                        kFit.smoothing,
                                                        kFit.br_noise,
                                                        kFit.model_error,
                                                        kFit.doppler_noise,
                                                        kFit.inner_scale,
                                                        kFit.outer_scale,
                                                        kFit.horizontal_speed,
                                                        kFit.vertical_speed,
                                                        kFit.parallel_speed,
                                                        kFit.parallel_scale,
                                                        POYNTING_METHOD_PDFI,
                                                        0,
                                                        Dave4vmOptions().window,
                                                        0,
                                                        0,
                                                        0};

InversionOptions options_from(const poynting_inversion_options& given, PdfiOptions shared) {
  const auto length = [](double value, double fallback, const char* name) {
    return within(unless_zero(value, fallback), limits::kFitLength, name);
  };
  const auto spread = [](double value, double fallback, const char* name) {
    return within(unless_zero(value, fallback), limits::kFitSpread, name);
  };
  const Method* method = methods()[within(given.method, 0, static_cast<int>(methods().size()) - 1, "method")];
  const int window =
      within(unless_zero(given.window, kInversionDefaults.window), limits::kDave4vmWindow, "window");
  within(given.unused, 0, 0, "unused");
  if (window % 2 == 0) throw UsageError("window must be odd, not {}", window);
  shared.terms = terms_used(*method, shared.terms);
  return {shared,
          method,
          given.skip_faraday == 0,
          false,
          {length(given.knot_spacing, kFit.knot_spacing, "knot_spacing"),
           length(given.smoothing, kFit.smoothing, "smoothing"),
           spread(given.br_noise, kFit.br_noise, "br_noise"),
           spread(given.model_error, kFit.model_error, "model_error"),
           spread(given.doppler_noise, kFit.doppler_noise, "doppler_noise"),
           length(given.inner_scale, kFit.inner_scale, "inner_scale"),
           length(given.outer_scale, kFit.outer_scale, "outer_scale"),
           spread(given.horizontal_speed, kFit.horizontal_speed, "horizontal_speed"),
           spread(given.vertical_speed, kFit.vertical_speed, "vertical_speed"),
           spread(given.parallel_speed, kFit.parallel_speed, "parallel_speed"),
           length(given.parallel_scale, kFit.parallel_scale, "parallel_scale"), given.fixed != 0},
          {window}};
}

Snapshot snapshot_from(const poynting_snapshot* pointer, Shape cells, Terms terms) {
  const poynting_snapshot given = adopt(required(pointer, "a snapshot"), {}, "a snapshot");
  const auto array = [&](const double* values, const char* name) {
    return take<Corner>(values, cells, name);
  };
  Snapshot snapshot;
  snapshot.b = share(
      CornerVector{{array(given.b_lon, "b_lon"), array(given.b_lat, "b_lat")}, array(given.b_r, "b_r")});
  if (terms.flct)
    snapshot.velocity = share(
        CornerPair{array(given.v_lon, "v_lon, which the FLCT term needs,"), array(given.v_lat, "v_lat")});
  if (terms.doppler) snapshot.doppler = share(array(given.v_los, "v_los, which the Doppler term needs,"));
  if (terms.doppler || given.l_r != nullptr)
    snapshot.sight = share(
        CornerVector{{array(given.l_lon, "l_lon"), array(given.l_lat, "l_lat")}, array(given.l_r, "l_r")});
  return snapshot;
}

}  // namespace

void poynting_pdfi_options_init(poynting_pdfi_options* options, size_t size) {
  initialise(options, size, kDefaults);
}

poynting_status poynting_pdfi(const poynting_solver* solver, const poynting_snapshot* before,
                              const poynting_snapshot* after, double seconds,
                              const poynting_pdfi_options* options, poynting_pdfi_result* result) {
  return poynting_invert(solver, before, after, seconds, options, nullptr, result);
}

void poynting_inversion_options_init(poynting_inversion_options* options, size_t size) {
  initialise(options, size, kInversionDefaults);
}

poynting_status poynting_invert(const poynting_solver* solver, const poynting_snapshot* before,
                                const poynting_snapshot* after, double seconds,
                                const poynting_pdfi_options* shared,
                                const poynting_inversion_options* options, poynting_pdfi_result* result) {
  return on(solver, [&](const Patch& patch) {
    const InversionOptions chosen = options_from(adopt_options(options, kInversionDefaults),
                                                 options_from(adopt_options(shared, kDefaults)));
    poynting_pdfi_result out = adopt(required(result, "result"), {}, "result");
    const Solution solution =
        solver->planned<Inverter>()->solve(snapshot_from(before, patch.cells(), chosen.pdfi.terms),
                                           snapshot_from(after, patch.cells(), chosen.pdfi.terms),
                                           within(seconds, 1e-9, 1e12, "seconds"), chosen);
    if (!solution.warnings.empty()) warn("the pair " + solution.warnings[0]);
    give(solution.e.h.lon, out.e_lon, kVoltsPerCm);
    give(solution.e.h.lat, out.e_lat, kVoltsPerCm);
    give(solution.e.r, out.e_r, kVoltsPerCm);
    give(solution.inductive_er, out.e_r_inductive, kVoltsPerCm);
    give(solution.de_dr.lon, out.de_lon_dr, kVoltsPerCm / kCmPerKm);
    give(solution.de_dr.lat, out.de_lat_dr, kVoltsPerCm / kCmPerKm);
    give(solution.fluxes.energy, out.poynting_flux);
    give(solution.fluxes.helicity, out.helicity_flux);
    give(solution.masks.corner, out.mask);
    out.energy_rate = total(patch, solution.fluxes.energy);
    out.helicity_rate = total(patch, solution.fluxes.helicity);
    out.energy_rate_unc = solution.deviations ? solution.deviations->energy : -1;
    out.helicity_rate_unc = solution.deviations ? solution.deviations->helicity : -1;
    std::memcpy(result, &out, std::min(out.size, sizeof out));
  });
}
