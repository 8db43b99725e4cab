#include "steps/nudge.hpp"
#include "stages/stages.hpp"
#include "steps/field_maps.hpp"
#include "steps/model_lookup.hpp"

namespace poynting {
namespace {

using SharedMaps = std::shared_ptr<const FieldMaps>;

std::vector<SharedMaps> maps_in(const Catalog& catalog, const Settings& settings, Components components,
                                const std::shared_ptr<RecordCaches>& caches, Plan& plan) {
  std::vector<const Series*> found = series_of(catalog, FieldMaps::families(), plan);
  if (found.empty()) found = series_of(catalog, {Family::Potential}, plan);
  std::vector<SharedMaps> maps;
  maps.reserve(found.size());
  for (const Series* series : found)
    maps.push_back(
        std::make_shared<const FieldMaps>(*series, settings, components, Moment::End, caches, plan));
  return maps;
}

struct ModelRecord {
  SharedMaps maps;  ///< Empty without a model.
  int index = 0;
};

void plan_targets(const PlanInput& input, Plan& plan, const NudgeRequest& request) {
  const Settings& settings = input.settings;
  const Components components = request.thickness ? Components::All : Components::Radial;
  const auto caches = RecordCaches::for_plan(plan, input);
  const auto solvers = std::make_shared<Solvers>(2);
  FieldMaps::note_reads(plan, components);
  ModelLookup<ModelRecord> models(input.model);
  std::map<const FieldMaps*, std::uint64_t> model_hashes;
  for (const SharedMaps& maps : maps_in(input.model, settings, components, caches, plan)) {
    model_hashes[maps.get()] = settings_hash(settings, maps->series().family, {});
    for (int k = 0; k < maps->size(); ++k) models.add(maps->series(), maps->record(k), {maps, k});
  }
  const std::string arguments = fmt::format("{} {}", request.seconds, request.thickness.value_or(0));
  for (const SharedMaps& targets : maps_in(input.catalog, settings, components, caches, plan)) {
    const std::uint64_t hash =
        settings_hash(settings, targets->series().family, keys_of({&kPadding, &kRounding}), arguments);
    for (int k = 0; k < targets->size(); ++k) {
      ModelRecord model;
      if (request.has_model) {
        model = models.find(targets->series(), targets->record(k), plan).value_or(ModelRecord{});
        if (!model.maps) continue;
      }
      Task task = targets->task(Family::Nudge, k, "nudge");
      task.recipe.settings = hash;
      task.uses(kPadding);
      if (model.maps) {
        const auto own = std::ssize(task.sources);
        model.maps->depend(task, model.index);
        std::for_each(task.sources.begin() + own, task.sources.end(),
                      [](Source& source) { source.role = Role::Model; });
        task.recipe.given.emplace(task.time, model_hashes.at(model.maps.get()));
      }
      task.memory = targets->memory(k);
      estimate_nudge(task, targets->cells(k), request.thickness, settings);
      task.write = [targets, k, model, request, &settings, solvers](Draft& draft) {
        return with_context(
            targets->path(k) + (model.maps ? " and " + model.maps->path(model.index) : ""), [&] {
              return nudge_to_target(draft, targets->load(k),
                                     model.maps ? std::optional(model.maps->load(model.index)) : std::nullopt,
                                     request, settings, *solvers);
            });
      };
      plan.tasks.push_back(std::move(task));
    }
  }
}

}  // namespace

Stage nudge_stage(NudgeRequest request) {
  return {"nudge",
          "records or maps of the magnetic field",
          [request](const PlanInput& input, Plan& plan) { plan_targets(input, plan, request); },
          {{&kPadding, &kRounding},
           fmt::format("{} {} {}", request.seconds, request.thickness.value_or(0), request.has_model)},
          InputKind::RecordsOrMap};
}

}  // namespace poynting
