#include "steps/downsample.hpp"

#include "drive/downsample.hpp"

namespace poynting {

OutputRecord downsampled(const OutputRecord& fine, Shape factor) {
  const Patch patch = fine.info.frame.patch();
  const Solution& solution = fine.solution;
  const MagneticField rate = driven_rate(fine);
  OutputRecord coarse{fine.info,
                      {downsample(patch, solution.before, factor),
                       downsample(patch, solution.after, factor),
                       downsample(patch, solution.masks, factor),
                       downsample(solution.e, factor),
                       downsample(solution.inductive_er, factor),
                       downsample(solution.de_dr, factor),
                       {downsample(patch, solution.fluxes.energy, factor),
                        downsample(patch, solution.fluxes.helicity, factor)},
                       {}},
                      downsample(patch, rate, factor),
                      downsample(fine.stored_inductive ? *fine.stored_inductive
                                                       : Decomposition(patch).horizontal_field(
                                                             inductive_rate(fine).r, boundary_in(fine.info)),
                                 factor)};
  coarse.solution.deviations = solution.deviations;
  coarse.solution.doppler_rates = solution.doppler_rates;
  for (const auto& [term, field] : solution.terms) coarse.solution.terms[term] = downsample(field, factor);
  if (solution.parts) {
    FluxParts& parts = coarse.solution.parts.emplace();
    for (const StoredPart& part : stored_parts())
      parts.*part.map = downsample(patch, *solution.parts.*part.map, factor);
  }
  const Padding padding = fine.info.padding;
  coarse.info.padding = {padding.south / factor.rows, padding.north / factor.rows, padding.east / factor.cols,
                         padding.west / factor.cols};
  coarse.info.frame = fine.info.frame.with_cells(coarse.solution.before.r.cells());
  coarse.info.provenance.steps.push_back(
      kDownsampling.provenance(fmt::format(R"({{"factor":[{},{}]}})", factor.cols, factor.rows)));
  return coarse;
}

}  // namespace poynting
