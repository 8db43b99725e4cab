#include "drive/downsample.hpp"

#include "base/error.hpp"
#include "pipeline/products/output_record.hpp"
#include "pipeline/series/input_series.hpp"
#include "pipeline/stages/stages.hpp"

namespace poynting {
namespace {

OutputRecord downsampled(const OutputRecord& fine, Shape factor) {
  const Patch patch = fine.info.frame.patch();
  const Solution& solution = fine.solution;
  const MagneticField rate = driven_rate(fine);
  OutputRecord coarse{
      fine.info,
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
                                       : Decomposition(patch).horizontal_field(rate.r, rim_in(fine.info)),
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
      {"BINNING", "poynting downsample", fmt::format(R"({{"factor":[{},{}]}})", factor.cols, factor.rows)});
  return coarse;
}

}  // namespace

Stage downsample_stage(Shape factor) {
  const std::string arguments = fmt::format("{} {}", factor.cols, factor.rows);
  const auto plan = [factor, arguments](const PlanInput& input, Plan& plan) {
    const Settings& settings = input.settings;
    const std::uint64_t hash = settings_hash(settings, Family::Output, {"output.precision"}, arguments);
    std::set<std::string> refusals;
    plan_for_outputs(input, plan, Family::Output, "downsample",
                     [&](const Series& series, const Record& record, Task& task) {
                       try {
                         require_divisible(cells_of_output(record), factor);
                       } catch (const DataError& error) {
                         refusals.insert(series.label() + ": " + error.what());
                         return false;
                       }
                       task.recipe.settings = hash;
                       task.recipe.uses(algorithms::kDownsample);
                       const Shape cells = cells_of_output(record);
                       task.bytes = stored_size({cells.rows / factor.rows, cells.cols / factor.cols}, 24,
                                                settings.write.precision);
                       task.write = [&series, &record, &settings, factor](Draft& draft) {
                         const OutputRecord coarse = downsampled(read_output(series, record), factor);
                         write_output(draft, coarse, settings.write);
                         return totals_of(coarse);
                       };
                       return true;
                     });
    for (const std::string& refusal : refusals) plan.notes.push_back({Severity::Refused, refusal});
  };
  return {"downsample",
          "output records ('poynting resample' takes input records)",
          plan,
          {{"output.precision"}, arguments}};
}

}  // namespace poynting
