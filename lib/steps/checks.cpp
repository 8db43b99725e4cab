#include "steps/checks.hpp"

#include "base/angles.hpp"
#include "base/cache.hpp"
#include "drive/nudge.hpp"
#include "fits/wcs.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

using namespace segments;

void note(Metrics& metrics, const std::string& check, Residual residual) {
  metrics[check] = residual.error;
  metrics[check + "_allowed"] = residual.allowed;
}

void note_horizontal(Metrics& metrics, const std::array<Residual, 2>& residuals) {
  note(metrics, "faraday_lon", residuals[0]);
  note(metrics, "faraday_lat", residuals[1]);
}

void note_angles(Metrics& metrics, const AngleDistribution& angles) {
  metrics["angle_corners"] = angles.count;
  metrics["angle_median_off"] = angles.median_off;
  metrics["angle_ninetieth_off"] = angles.ninetieth_off;
  for (int bin = 0; bin < AngleDistribution::kBins; ++bin)
    metrics[fmt::format("angle_from_{:03}", 10 * bin)] = angles.histogram[bin];
}

/// Whether the flux maps are those of the stored E and B.
void note_fluxes(Metrics& metrics, const RecordReader& reader, const OutputRecord& record,
                 const MagneticField& b, const Decomposition& decomposition) {
  const Solution& solution = record.solution;
  const Patch& patch = decomposition.patch();
  const Fluxes fluxes =
      surface_fluxes(decomposition, solution.e.h, b, solution.masks.cell, boundary_in(record.info));
  const double e_peak = std::max(peak(solution.e.h.lon), peak(solution.e.h.lat));
  const double b_peak = std::max({peak(b.h.lon), peak(b.h.lat), peak(b.r)});
  // A matched record has been rounded twice.
  const double product = 4 * (reader.rounding(kElectric.h.list()) * b_peak +
                              reader.rounding(kBefore.list() + kAfter.list()) * e_peak) +
                         1e-12 * e_peak * b_peak;
  note(metrics, "energy_flux",
       compare(fluxes.energy, solution.fluxes.energy,
               product * kCmPerKm / (2 * kPi) + 4 * reader.rounding(kEnergy.list())));
  note(metrics, "helicity_flux",
       compare(fluxes.helicity, solution.fluxes.helicity,
               product * patch.extent() * square(kCmPerKm) + 4 * reader.rounding(kHelicity.list())));
}

void note_total(Metrics& metrics, const char* check, std::optional<double> stated, const Patch& patch,
                const Field<Cell>& density, double rounding) {
  if (!stated) return;
  const double scale = std::max(square(kCmPerKm) * integrate_unsigned(patch, density), 1e-300);
  const double rounded = square(kCmPerKm) * total_area(patch) * rounding;
  note(metrics, check, {std::abs(*stated - total(patch, density)) / scale, 1e-6 + rounded / scale});
}

}  // namespace

Metrics check_output(RecordReader& reader, const OutputRecord& record, const MagneticField& b) {
  const Solution& solution = record.solution;
  const Patch patch = record.info.frame.patch();
  static Cache<Patch, Decomposition> solvers(2);
  const auto shared = solvers.get(patch, [&] { return Decomposition(patch); });
  const Decomposition& decomposition = *shared;
  const MagneticField rate = driven_rate(record);
  const Rounding rounding = rounding_of(reader);
  Metrics metrics;
  note(metrics, "faraday_r", radial_faraday(patch, solution.e.h, rate.r, rounding));
  if (!obeys_faraday(record.info)) metrics.erase("faraday_r_allowed");  // It is measured, but not judged.
  // The horizontal components hold for the inductive field alone. The total E_h would leave a residual of the
  // other terms over R, which is no fault.
  EdgeVector inductive = record.stored_inductive ? *record.stored_inductive
                                                 : decomposition.horizontal_field(inductive_rate(record).r,
                                                                                  boundary_in(record.info));
  note_horizontal(metrics,
                  horizontal_faraday(patch, {{std::move(inductive), solution.inductive_er}, solution.de_dr},
                                     rate.h, rounding));
  if (!record.stored_rate) note_fluxes(metrics, reader, record, b, decomposition);
  note_total(metrics, "energy_total", reader.header().number("SRTOT"), patch, solution.fluxes.energy,
             reader.rounding(kEnergy.list()));
  note_total(metrics, "helicity_total", reader.header().number("HMTOT"), patch, solution.fluxes.helicity,
             reader.rounding(kHelicity.list()));
  note(metrics, "inner_mask",
       {reader.take_mask(kInnerMask) == interior(solution.masks.corner) ? 0.0 : 1.0, 0});
  note_angles(metrics, angles_between(solution.e, b, solution.masks.corner));
  return metrics;
}

Metrics check_nudge(RecordReader& reader) {
  const Patch patch = reader.info().frame.patch();
  const bool has_rails = reader.has(kNudgeTop.lon);
  Rounding rounding{reader.rounding(kNudge.h.list()), 0, 0,
                    reader.rounding(has_rails ? kNudgeRate.list() : kNudgeRate.r.list())};
  const EdgeVector e = reader.take(kNudge.h);
  Metrics metrics;
  note(metrics, "faraday_r", radial_faraday(patch, e, reader.take(kNudgeRate.r), rounding));
  if (!has_rails) return metrics;

  const double thickness =
      with_file_error(reader.path(), [&] { return required_number(reader.header(), "THICKNES"); });
  const double on_rails = reader.rounding(kNudgeTop.list() + kNudgeBottom.list());
  rounding.er = reader.rounding(kNudge.r.list());
  rounding.de_dr = 4 * on_rails / thickness;
  const InductiveField field =
      from_rails({reader.take(kNudgeTop), reader.take(kNudgeBottom), reader.take(kNudge.r)}, thickness);
  note_horizontal(metrics, horizontal_faraday(patch, field, reader.take(kNudgeRate.h), rounding));
  note(metrics, "rails_lon", compare(field.e.h.lon, e.lon, 2 * on_rails + rounding.e));
  note(metrics, "rails_lat", compare(field.e.h.lat, e.lat, 2 * on_rails + rounding.e));
  return metrics;
}

std::vector<std::string> failed_checks(const Metrics& metrics) {
  std::vector<std::string> failures;
  for (const auto& [check, error] : metrics) {
    const auto allowed = metrics.find(check + "_allowed");
    if (allowed == metrics.end() || error <= allowed->second) continue;
    failures.push_back(fmt::format("{} is off by {:.2g} of its peak, where rounding explains {:.2g}", check,
                                   error, allowed->second));
  }
  return failures;
}

}  // namespace poynting
