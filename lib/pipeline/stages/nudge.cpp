#include "drive/nudge.hpp"

#include "base/hash.hpp"
#include "grid/operators.hpp"
#include "grid/synoptic.hpp"
#include "pipeline/data/counterparts.hpp"
#include "pipeline/data/field_maps.hpp"
#include "pipeline/data/output_record.hpp"
#include "pipeline/stages/stages.hpp"
#include "record/plane.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

using namespace segments;
using Solvers = Memo<Patch, Decomposition>;
using SharedMaps = std::shared_ptr<const FieldMaps>;

/// Writes the field that drives this rate, and the rate itself. With a thickness, the rate has all
/// components.
Figures write_nudge(Draft& draft, RecordInfo info, MagneticField rate, std::optional<double> thickness,
                    const Settings& settings, Solvers& solvers) {
  const Patch patch = info.frame.patch();
  require_solvable(patch.cells());
  const auto solver = solvers.get(patch, [&] { return Decomposition(patch); });
  const double net_rate = total(patch, rate.r);
  rate = attainable_rate(patch, std::move(rate));
  Header keywords;
  if (patch.is_global()) keywords.set("FLUXBAL", net_rate, "[Mx/s] Net rate that balancing removed");
  if (thickness) keywords.set("THICKNES", *thickness, "[km] Between the top and bottom rails");
  const std::string parameters =
      fmt::format(R"({{"dt":{},"thickness":{}}})", info.carried.number("DT").value_or(0),
                  thickness ? fmt::format("{}", *thickness) : "null");
  info.lineage.steps.push_back({"NUDGING", "poynting nudge", parameters});
  const RecordWriter writer(draft, info, settings.write, keywords);
  if (thickness) {
    const InductiveField field = solver->field(rate, RimField::FluxImbalance);
    const Rails rails = to_rails(field, *thickness);
    writer.write(kNudge, field.e);
    writer.write(kNudgeTop, rails.top);
    writer.write(kNudgeBottom, rails.bottom);
    writer.write(kNudgeRate, rate);
  } else {
    writer.write(kNudge.h, solver->horizontal_field(rate.r, RimField::FluxImbalance));
    writer.write(kNudgeRate.r, rate.r);
  }
  return {};
}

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

Figures nudge_to_target(Draft& draft, FieldMap target, std::optional<FieldMap> model,
                        const NudgeRequest& request, const Settings& settings, Solvers& solvers) {
  if (model) align(*model, target, settings);
  target.stagger(settings, true);
  if (model) {
    target.staggered.r -= model->staggered.r;
    if (request.thickness) target.staggered.h = std::move(target.staggered.h) - model->staggered.h;
    target.info.lineage.draw_on(model->info.lineage);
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

void estimate(Task& task, Shape cells, std::optional<double> thickness, const Settings& settings) {
  task.bytes = stored_size(cells, thickness ? 10 : 3, settings.write.precision);
  task.memory += 8.0 * (thickness ? 32 : 16) * static_cast<double>(cells.size());
}

void plan_targets(const PlanInput& input, Plan& plan, const NudgeRequest& request) {
  const Settings& settings = input.settings;
  const Components components = request.thickness ? Components::All : Components::Radial;
  const auto caches = RecordCaches::for_plan(plan, settings);
  const auto solvers = std::make_shared<Solvers>(2);
  FieldMaps::note_reads(plan, components);
  Counterparts<std::pair<SharedMaps, int>> models;
  for (const SharedMaps& maps : maps_in(input.model, settings, components, caches, plan)) {
    for (int k = 0; k < maps->size(); ++k) models.add(maps->series(), maps->record(k), {maps, k});
  }
  const std::string arguments = fmt::format("{} {}", request.seconds, request.thickness.value_or(0));
  for (const SharedMaps& targets : maps_in(input.catalog, settings, components, caches, plan)) {
    for (int k = 0; k < targets->size(); ++k) {
      const auto model =
          request.has_model ? models.find(targets->series(), targets->record(k), plan) : std::nullopt;
      if (request.has_model && !model) continue;
      Task task = targets->task(Family::Nudge, k, "nudge");
      task.earliest.reset();
      task.recipe.settings =
          settings_hash(settings, targets->series().family, {"pad.", "output.precision"}, arguments);
      if (model) {
        Recipe of_model;
        model->first->depend(of_model, model->second);
        task.recipe.add_input(task.time, Hash()
                                             .add(of_model.digest())
                                             .add(settings_hash(settings, model->first->series().family, {}))
                                             .value());
      }
      task.memory = targets->memory(k);
      estimate(task, targets->cells(k), request.thickness, settings);
      task.write = [targets, k, model, request, &settings, solvers](Draft& draft) {
        return naming(targets->path(k) + (model ? " and " + model->first->path(model->second) : ""), [&] {
          return nudge_to_target(draft, targets->load(k),
                                 model ? std::optional(model->first->load(model->second)) : std::nullopt,
                                 request, settings, *solvers);
        });
      };
      plan.tasks.push_back(std::move(task));
    }
  }
}

/// The observed rate, less what the stored field drives. Taking the radial part from the stored E makes up
/// for its rounding too.
MagneticField left_out(const OutputRecord& record) {
  const PdfiSolution& solution = record.solution;
  const MagneticField observed = 1 / interval_of(record.info) * (solution.after - solution.before);
  return {observed.h - driven_rate(record).h,
          observed.r + radial_curl(record.info.frame.patch(), solution.e.h)};
}

}  // namespace

Stage nudge_stage(NudgeRequest request) {
  return {"nudge", "records or maps of the magnetic field",
          [request](const PlanInput& input, Plan& plan) { plan_targets(input, plan, request); },
          Stage::Input::RecordsOrMap};
}

Stage series_nudge_stage(std::optional<double> thickness) {
  const auto plan = [thickness](const PlanInput& input, Plan& plan) {
    const Settings& settings = input.settings;
    const auto solvers = std::make_shared<Solvers>(2);
    const std::uint64_t hash = settings_hash(settings, Family::Output, {"output.precision"},
                                             fmt::format("series {}", thickness.value_or(0)));
    plan_for_outputs(
        input, plan, Family::Nudge, "nudge", [&](const Series& series, const Record& record, Task& task) {
          task.recipe.settings = hash;
          estimate(task, cells_of_output(record), thickness, settings);
          task.write = [&series, &record, &settings, thickness, solvers](Draft& draft) {
            const OutputRecord output = read_output(series, record);
            return write_nudge(draft, output.info, left_out(output), thickness, settings, *solvers);
          };
          return true;
        });
  };
  return {"nudge", "output records (for two maps, use --target and --model)", plan};
}

}  // namespace poynting
