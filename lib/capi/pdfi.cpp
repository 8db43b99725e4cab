#include "budget/flux_maps.hpp"
#include "capi/settings.hpp"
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

using Given = poynting_inversion_options;

/// The members that stand for the methods' parameters of the same names.
constexpr std::array<std::pair<std::string_view, double Given::*>, 11> kNumbers{{
    {"knot_spacing", &Given::knot_spacing},
    {"smoothing", &Given::smoothing},
    {"br_noise", &Given::br_noise},
    {"model_error", &Given::model_error},
    {"doppler_noise", &Given::doppler_noise},
    {"inner_scale", &Given::inner_scale},
    {"outer_scale", &Given::outer_scale},
    {"horizontal_speed", &Given::horizontal_speed},
    {"vertical_speed", &Given::vertical_speed},
    {"parallel_speed", &Given::parallel_speed},
    {"parallel_scale", &Given::parallel_scale},
}};
constexpr std::array<std::pair<std::string_view, int Given::*>, 2> kWholeNumbers{
    {{"window", &Given::window}, {"fixed", &Given::fixed}}};

/// Calls body(parameter, member) for each of them.
template <class Body>
void for_each_member(Given& options, Body body) {
  for (const Method* method : methods()) {
    for (const Parameter& parameter : method->parameters) {
      for (const auto& [name, member] : kNumbers) {
        if (name == parameter.name) body(parameter, options.*member);
      }
      for (const auto& [name, member] : kWholeNumbers) {
        if (name == parameter.name) body(parameter, options.*member);
      }
    }
  }
}

Given inversion_defaults() {
  Given options{};
  options.size = sizeof options;
  for_each_member(options, []<class T>(const Parameter& parameter, T& member) {
    member = static_cast<T>(parameter.usual);
  });
  return options;
}

InversionOptions options_from(Given given, PdfiOptions shared) {
  within(given.unused, 0, 0, "unused");
  const Method* method = methods()[within(given.method, 0, static_cast<int>(methods().size()) - 1, "method")];
  shared.terms = terms_used(*method, shared.terms);
  InversionOptions options{shared, method, given.skip_faraday == 0};
  for_each_member(given, [&](const Parameter& parameter, double value) {
    if (value == 0) return;
    const std::string name(parameter.name);
    if (parameter.kind == Parameter::Kind::Flag) value = 1;
    if (!parameter.allows(within(value, parameter.range, name.c_str())))
      throw UsageError("{} must be odd, not {}", name, value);
    options.given[&parameter] = value;
  });
  return options;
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

Solution invert_into(poynting_pdfi_result* result, const poynting_solver& solver,
                     const poynting_snapshot* before, const poynting_snapshot* after, double seconds,
                     const InversionOptions& chosen) {
  const Patch& patch = solver.patch;
  poynting_pdfi_result out = adopt(required(result, "result"), {}, "result");
  Solution solution = solver.planned<Inverter>()->solve(
      snapshot_from(before, patch.cells(), chosen.pdfi.terms),
      snapshot_from(after, patch.cells(), chosen.pdfi.terms), within(seconds, 1e-9, 1e12, "seconds"), chosen);
  if (!solution.warnings.empty()) warn("the pair " + solution.warnings[0]);
  if (is_empty(solution.masks.corner))
    warn(fmt::format(
        "the pair has an empty mask, so its fluxes are 0: no pixel reaches {:g} G at both times; lower "
        "bmin, or check the units",
        chosen.pdfi.bmin));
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
  out.energy_rate_unc = solution.deviations ? solution.deviations->energy.whole : -1;
  out.helicity_rate_unc = solution.deviations ? solution.deviations->helicity.whole : -1;
  std::memcpy(result, &out, std::min(out.size, sizeof out));
  return solution;
}

/// Those of the first `count` totals.
void give_totals(const Inverter& inverter, const Solution& solution, BoundaryField boundary, int count,
                 double* rates, double* deviations) {
  const FluxMaps maps(inverter.patch(), solution);
  const Totals& all = all_totals();
  if (rates != nullptr) {
    const RateTotals found = maps.totals(Mask<Cell>(inverter.patch().cells(), 1));
    for (int k = 0; k < count; ++k)
      rates[k] = k < std::ssize(all) && found.contains(all[k]) ? found.at(all[k]) : NAN;
  }
  if (deviations == nullptr) return;
  std::fill_n(deviations, count, NAN);
  if (!solution.uncertainty) return;
  const Totals& uncertain = totals_with_errors();
  const std::vector<Deviation> found = solution.uncertainty->deviations(
      inverter.decomposition(), static_cast<int>(uncertain.size()),
      [&](int k) { return uncertain[k]->weights(maps, inverter.decomposition(), boundary); });
  for (std::size_t k = 0; k < uncertain.size(); ++k) {
    const auto place = std::find(all.begin(), all.end(), uncertain[k]) - all.begin();
    if (place < count) deviations[place] = found[k].whole;
  }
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

const char* poynting_method_name(int method) {
  return method >= 0 && method < std::ssize(methods()) ? methods()[method]->name.data() : nullptr;
}

void poynting_inversion_options_init(poynting_inversion_options* options, size_t size) {
  initialise(options, size, inversion_defaults());
}

poynting_status poynting_invert(const poynting_solver* solver, const poynting_snapshot* before,
                                const poynting_snapshot* after, double seconds,
                                const poynting_pdfi_options* shared,
                                const poynting_inversion_options* options, poynting_pdfi_result* result) {
  return on(solver, [&](const Patch& /*patch*/) {
    const InversionOptions chosen = options_from(adopt_options(options, inversion_defaults()),
                                                 options_from(adopt_options(shared, kDefaults)));
    invert_into(result, *solver, before, after, seconds, chosen);
  });
}

const char* poynting_total_name(int total) {
  return total >= 0 && total < std::ssize(all_totals()) ? all_totals()[total]->name.data() : nullptr;
}

poynting_status poynting_solve(const poynting_solver* solver, const poynting_snapshot* before,
                               const poynting_snapshot* after, double seconds,
                               const poynting_settings* settings, poynting_pdfi_result* result, int count,
                               double* rates, double* deviations) {
  return on(solver, [&](const Patch& /*patch*/) {
    InversionOptions chosen = required(settings, "settings").options;
    const poynting_snapshot first = adopt(required(before, "a snapshot"), {}, "a snapshot");
    chosen.pdfi.terms =
        terms_used(*chosen.method,
                   settings->terms.value_or(Terms{first.v_los != nullptr, first.v_lon != nullptr, true}));
    within(count, 0, 1000, "count");
    const Solution solution = invert_into(result, *solver, before, after, seconds, chosen);
    if (count > 0 && (rates != nullptr || deviations != nullptr))
      give_totals(*solver->planned<Inverter>(), solution, chosen.pdfi.boundary, count, rates, deviations);
  });
}
