#include "grid/synoptic.hpp"
#include "pipeline/products/nudge_record.hpp"
#include "pipeline/series/field_maps.hpp"
#include "pipeline/series/model_lookup.hpp"
#include "pipeline/stages/stages.hpp"

namespace poynting {
namespace {

using SharedMaps = std::shared_ptr<const FieldMaps>;

void align(FieldMap& model, FieldMap& target, const Settings& settings) {
  // A staggered grid of the unpadded size has no padding to match.
  const bool pad = (model.corners && target.corners) ||
                   model.info.frame.cells() != target.info.frame.cells() ||
                   model.info.padding.any() != target.info.padding.any();
  model.stagger(settings, pad);
  target.stagger(settings, pad);
  const Frame& frame = target.info.frame;
  if (!frame.same_rows(model.info.frame)) {
    throw DataError(
        "their grids differ: the target has {} x {} cells from latitude {:.3f}, and the model {} x {} from "
        "{:.3f}; put them on one grid",
        frame.cells().cols, frame.cells().rows, frame.y(0), model.info.frame.cells().cols,
        model.info.frame.cells().rows, model.info.frame.y(0));
  }
  // A patch follows its region, but two maps of the whole Sun are matched by longitude.
  const double columns = frame.patch().is_full_circle() ? model.info.frame.columns_to(frame) : 0;
  const int whole = static_cast<int>(std::lround(columns));
  if (std::abs(columns - whole) > 0.05)
    throw DataError("their columns lie at different longitudes; put them on one grid");
  if (whole != 0) model.staggered = rolled(model.staggered, whole);
}

Metrics nudge_to_target(Draft& draft, FieldMap target, std::optional<FieldMap> model,
                        const NudgeRequest& request, const Settings& settings, Solvers& solvers) {
  if (model) align(*model, target, settings);
  target.stagger(settings, true);
  if (model) {
    target.staggered.r -= model->staggered.r;
    if (request.thickness) target.staggered.h = std::move(target.staggered.h) - model->staggered.h;
    target.info.provenance.merge_parents(model->info.provenance);
    target.info.bad_pixels += model->info.bad_pixels;
  }
  target.fill_missing();  // What either lacks does not change.
  MagneticField rate{request.thickness ? 1 / request.seconds * target.staggered.h : FaceVector{},
                     1 / request.seconds * target.staggered.r};
  target.info.carried.set("DT", request.seconds, "[s] Time that the field acts for");
  return write_nudge(draft, std::move(target.info), std::move(rate), request.thickness, settings, solvers);
}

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

void plan_targets(const PlanInput& input, Plan& plan, const NudgeRequest& request) {
  const Settings& settings = input.settings;
  const Components components = request.thickness ? Components::All : Components::Radial;
  const auto caches = RecordCaches::for_plan(plan, settings);
  const auto solvers = std::make_shared<Solvers>(2);
  FieldMaps::note_reads(plan, components);
  ModelLookup<std::pair<SharedMaps, int>> models(input.model);
  std::map<const FieldMaps*, std::uint64_t> model_hashes;
  for (const SharedMaps& maps : maps_in(input.model, settings, components, caches, plan)) {
    model_hashes[maps.get()] = settings_hash(settings, maps->series().family, {});
    for (int k = 0; k < maps->size(); ++k) models.add(maps->series(), maps->record(k), {maps, k});
  }
  const std::string arguments = fmt::format("{} {}", request.seconds, request.thickness.value_or(0));
  for (const SharedMaps& targets : maps_in(input.catalog, settings, components, caches, plan)) {
    const std::uint64_t hash =
        settings_hash(settings, targets->series().family, {"pad.", "output.precision"}, arguments);
    for (int k = 0; k < targets->size(); ++k) {
      const auto model =
          request.has_model ? models.find(targets->series(), targets->record(k), plan) : std::nullopt;
      if (request.has_model && !model) continue;
      Task task = targets->task(Family::Nudge, k, "nudge");
      task.recipe.settings = hash;
      task.recipe.uses(algorithms::kNudge);
      if (model) {
        const auto own = std::ssize(task.sources);
        model->first->depend(task, model->second);
        std::for_each(task.sources.begin() + own, task.sources.end(),
                      [](Source& source) { source.role = Role::Model; });
        task.recipe.given.emplace(task.time, model_hashes.at(model->first.get()));
      }
      task.memory = targets->memory(k);
      estimate_nudge(task, targets->cells(k), request.thickness, settings);
      task.write = [targets, k, model, request, &settings, solvers](Draft& draft) {
        return with_context(
            targets->path(k) + (model ? " and " + model->first->path(model->second) : ""), [&] {
              return nudge_to_target(draft, targets->load(k),
                                     model ? std::optional(model->first->load(model->second)) : std::nullopt,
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
          {{"pad.", "output.precision"},
           fmt::format("{} {} {}", request.seconds, request.thickness.value_or(0), request.has_model)},
          Stage::Input::RecordsOrMap};
}

}  // namespace poynting
