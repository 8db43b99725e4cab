#include "grid/operators.hpp"
#include "stages/stages.hpp"
#include "steps/input_series.hpp"
#include "steps/nudge.hpp"
#include "steps/output_record.hpp"

namespace poynting {
namespace {

/// The observed rate, less what the stored field drives. Taking the radial part from the stored E makes up
/// for its rounding too.
MagneticField left_out(const OutputRecord& record) {
  const Solution& solution = record.solution;
  const MagneticField observed = 1 / interval_of(record.info) * (solution.after - solution.before);
  return {observed.h - inductive_rate(record).h,
          observed.r + radial_curl(record.info.frame.patch(), solution.e.h)};
}

}  // namespace

Stage series_nudge_stage(std::optional<double> thickness) {
  const std::string arguments = fmt::format("series {}", thickness.value_or(0));
  const auto plan = [thickness, arguments](const PlanInput& input, Plan& plan) {
    const Settings& settings = input.settings;
    const auto solvers = std::make_shared<Solvers>(2);
    const std::uint64_t hash = settings_hash(settings, Family::Output, kRounding.settings, arguments);
    plan_for_outputs(
        input, plan, Family::Nudge, "nudge", [&](const Series& series, const Record& record, Task& task) {
          task.recipe.settings = hash;
          estimate_nudge(task, cells_of_output(record), thickness, settings);
          task.write = [&series, &record, &settings, thickness, solvers](Draft& draft) {
            const OutputRecord output = read_output(series, record);
            return write_nudge(draft, output.info, left_out(output), thickness, settings, *solvers);
          };
          return true;
        });
  };
  return {
      "nudge", "output records (for two maps, use --target and --model)", plan, {{&kRounding}, arguments}};
}

}  // namespace poynting
