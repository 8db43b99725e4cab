#include "steps/potential.hpp"
#include "base/hash.hpp"
#include "record/segments.hpp"
#include "stages/stages.hpp"

namespace poynting {
namespace {

using namespace segments;

void plan_fields(const std::shared_ptr<const FieldMaps>& maps, const Settings& settings, Volume volume,
                 Plan& plan) {
  const PotentialSettings& potential = settings.potential;
  const bool cubes = volume == Volume::Write;
  const std::uint64_t hash = field_hash(settings, maps->series().family);
  const std::uint64_t extras = cubes ? Hash().add(settings_json(settings, kCubeKeys)).value() : 0;
  for (int k = 0; k < maps->size(); ++k) {
    if (cubes && asks_for(potential, Cube::E) && !maps->record(k).has(kBefore.r.list() + kAfter.r.list())) {
      plan.notes.push_back({Severity::Refused,
                            maps->series().label() +
                                " has no dBr/dt for the E cube; give the output records of 'poynting run'"});
      return;
    }
    Task task = maps->task(Family::Potential, k, "potential");
    task.recipe.settings = hash;
    task.recipe.extras = extras;
    task.uses(kPotentialSteps);
    const Shape cells = maps->cells(k);
    const double planes = cubes ? cube_planes(potential, maps->record(k).files[0]->about.flat) : 0;
    task.bytes = stored_size(cells, 3, settings.write.precision) +
                 planes * static_cast<double>(cells.size()) * bytes_of(settings.write.precision);
    task.memory = maps->memory(k) +
                  PotentialField::memory_needed(cells, {{potential.layers}, {}, {}, bh_weight(potential)});
    task.write = [maps, k, &settings, volume](Draft& draft) {
      return with_context(maps->path(k),
                          [&] { return write_potential(draft, maps->load(k), settings, volume); });
    };
    plan.tasks.push_back(std::move(task));
  }
}

}  // namespace

Stage potential_stage(Volume volume) {
  const auto plan = [volume](const PlanInput& input, Plan& plan) {
    const PotentialSettings& potential = input.settings.potential;
    if (volume == Volume::Write && bh_weight(potential) > 0 &&
        (asks_for(potential, Cube::A) || asks_for(potential, Cube::P))) {
      throw UsageError(
          "the cubes P and A exist only for the field that matches Br; take them out of potential.cubes, or "
          "set potential.match to \"br\"");
    }
    const Components components = components_for(potential);
    const auto caches = RecordCaches::for_plan(plan, input);
    FieldMaps::note_reads(plan, components);
    plan.all_must_fit = volume == Volume::Write;
    for (const Series* series : series_of(input.catalog, FieldMaps::families(), plan)) {
      plan_fields(std::make_shared<const FieldMaps>(*series, input.settings, components, Moment::Middle,
                                                    caches, plan),
                  input.settings, volume, plan);
    }
  };
  return {
      "potential", "records or maps of the magnetic field", plan, {kPotentialSteps}, InputKind::RecordsOrMap};
}

}  // namespace poynting
