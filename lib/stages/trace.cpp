#include "steps/trace.hpp"
#include "base/hash.hpp"
#include "potential/volume.hpp"
#include "stages/stages.hpp"

namespace poynting {
namespace {

void plan_traces(const PlanInput& input, Plan& plan, const std::vector<Place>& seeds) {
  const Settings& settings = input.settings;
  const PotentialSettings& potential = settings.potential;
  const auto caches = RecordCaches::for_plan(plan, input);
  FieldMaps::note_reads(plan, components_for(potential));
  const std::uint64_t of_seeds = seeds.empty() ? 0 : Hash().add(format_lines({seeds})).value();
  for (const Series* series : series_of(input.catalog, FieldMaps::families(), plan)) {
    const auto maps = std::make_shared<const FieldMaps>(*series, settings, components_for(potential),
                                                        Moment::Middle, caches, plan);
    const std::uint64_t hash = field_hash(settings, series->family);
    for (int k = 0; k < maps->size(); ++k) {
      Task task = maps->task(Family::Trace, k, "trace");
      task.recipe.settings = hash;
      task.recipe.extras = of_seeds;
      task.uses(kPotentialSteps);
      task.uses(kTracing);
      const Shape cells = maps->cells(k);
      task.bytes = stored_size(cells, 5, settings.write.precision) + 1e4 * static_cast<double>(seeds.size());
      task.memory = maps->memory(k) + FieldVolume::memory_needed(cells, potential.layers) +
                    PotentialField::memory_needed(cells, {{potential.layers}, {}, {}, bh_weight(potential)});
      task.write = [maps, k, &settings, &seeds](Draft& draft) {
        return with_context(maps->path(k),
                            [&] { return write_trace(draft, maps->load(k), settings, seeds); });
      };
      plan.tasks.push_back(std::move(task));
    }
  }
}

}  // namespace

Stage trace_stage(std::vector<Place> seeds) {
  return {"trace",
          "records or maps of the magnetic field",
          [seeds = std::move(seeds)](const PlanInput& input, Plan& plan) { plan_traces(input, plan, seeds); },
          {kPotentialSteps},
          InputKind::RecordsOrMap};
}

}  // namespace poynting
