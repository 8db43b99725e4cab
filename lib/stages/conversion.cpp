#include "stages/conversion.hpp"

#include "record/names.hpp"

namespace poynting {
namespace {

constexpr double kWorkingArrays = 16;

}  // namespace

void plan_conversion(const PlanInput& input, Plan& plan, const Conversion& conversion,
                     const RecordFactory& maker) {
  const Settings& settings = input.settings;
  const auto caches = RecordCaches::for_plan(plan, input);
  note_reads(plan, conversion.families, conversion.parts);
  for (const Series* series : series_of(input.catalog, conversion.families, plan)) {
    const auto source =
        std::make_shared<const InputSeries>(*series, settings, conversion.parts, caches, plan);
    const std::uint64_t hash = settings_hash(
        settings, series->family, joined(source->keys(), conversion.step.settings), conversion.arguments);
    for (int k = 0; k < source->timeline().size(); ++k) {
      const Time time = source->timeline()[k].time;
      Task task = source->task(record_name(Family::Input, series->number, time), time, k,
                               std::string(conversion.step.algorithm.name), hash);
      task.uses(conversion.step);
      source->depend(task, k);
      task.bytes = stored_size(source->corners(k), source->files(k), Storage::Float64);
      task.memory = source->memory(k) + 8 * kWorkingArrays * static_cast<double>(source->corners(k).size());
      const auto make = maker(*source, k, task);
      if (!make) continue;
      task.write = [source, make, &settings](Draft& draft) {
        const InputRecord record = make();
        write_input(draft, record, settings.write);
        const auto bias = record.info.carried.number("DOPPBIAS");
        return bias ? Metrics{{"DOPPBIAS", *bias}} : Metrics{};
      };
      plan.tasks.push_back(std::move(task));
    }
  }
}

void resize(Task& task, Shape from, Shape to) {
  const double ratio = static_cast<double>(to.size()) / static_cast<double>(from.size());
  task.bytes *= ratio;
  task.memory *= std::max(ratio, 1.0);
}

}  // namespace poynting
