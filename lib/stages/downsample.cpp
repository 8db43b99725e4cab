#include "drive/downsample.hpp"
#include "stages/stages.hpp"
#include "steps/downsample.hpp"
#include "steps/input_series.hpp"

namespace poynting {

Stage downsample_stage(Shape factor) {
  const std::string arguments = fmt::format("{} {}", factor.cols, factor.rows);
  const auto plan = [factor, arguments](const PlanInput& input, Plan& plan) {
    const Settings& settings = input.settings;
    const std::uint64_t hash = settings_hash(settings, Family::Output, kRounding.settings, arguments);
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
                       task.uses({&kDownsampling, &kRounding});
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
          {{&kRounding}, arguments}};
}

}  // namespace poynting
