#include "drive/match.hpp"

#include "pipeline/products/output_record.hpp"
#include "pipeline/series/input_series.hpp"
#include "pipeline/series/model_lookup.hpp"
#include "pipeline/stages/stages.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

struct Model {
  const Series* series;
  const Record* record;

  const EdgeSegments& field() const {
    return series->family == Family::Nudge ? segments::kNudge.h : segments::kElectric.h;
  }
};

/// What storage and the solvers can have done to a value.
double error_bound(const RecordReader& reader, const EdgeSegments& segments, const EdgeVector& e) {
  return reader.rounding(segments.list()) + 1e-11 * std::max(peak(e.lon), peak(e.lat));
}

OutputRecord matched(RecordReader& reader, std::optional<Model> model) {
  reader.require_finite();
  OutputRecord record = read_output(reader);
  Solution& solution = record.solution;
  const Patch patch = record.info.frame.patch();
  double rounding = error_bound(reader, segments::kElectric.h, solution.e.h);
  Walls wanted;
  if (model) {
    RecordReader other(*model->series, *model->record, model->field().list());
    other.require_finite();
    if (!other.info().frame.same_rows(record.info.frame))
      throw DataError("the grid of the model {} differs; put both on one grid", other.path());
    const EdgeVector e = other.take(model->field());
    wanted = rim_of(e);
    rounding += error_bound(other, model->field(), e);
    record.info.provenance.merge_parents(other.info().provenance);
  }
  const EdgeVector added =
      matching_field(patch, CellSolver(patch, Sides::Closed), rim_of(solution.e.h), wanted, rounding);
  solution.e.h += added;
  // The fluxes are linear in E, and those of a downsampled record could not be made anew.
  const Decomposition decomposition(patch);
  const MagneticField b = mean(solution.before, solution.after);
  const Fluxes change = surface_fluxes(decomposition, added, b, solution.masks.cell, rim_in(record.info));
  solution.fluxes.energy += change.energy;
  solution.fluxes.helicity += change.helicity;
  if (solution.parts) {
    const FluxParts more =
        flux_parts(decomposition, added, b, solution.masks.cell, rim_in(record.info), change);
    for (const StoredPart& part : stored_parts()) *solution.parts.*part.map += more.*part.map;
  }
  solution.terms.clear();
  record.info.provenance.steps.push_back(
      {"BOUNDARY-MATCHING", "poynting match", fmt::format(R"({{"rim":"{}"}})", model ? "model" : "zero")});
  return record;
}

}  // namespace

Stage match_stage(Rim rim) {
  const auto plan = [rim](const PlanInput& input, Plan& plan) {
    const Settings& settings = input.settings;
    ModelLookup<Model> models(input.model);
    std::vector<const Series*> offered = series_of(input.model, {Family::Output}, plan);
    if (offered.empty()) offered = series_of(input.model, {Family::Nudge}, plan);
    for (const Series* series : offered) {
      for (const Record& record : series->records) {
        if (const Model model{series, &record}; is_usable(*series, record, model.field().list(), plan))
          models.add(*series, record, model);
      }
    }
    const std::uint64_t hash = settings_hash(settings, Family::Output, {"output.precision"});
    plan_for_outputs(
        input, plan, Family::Output, "match", [&](const Series& series, const Record& record, Task& task) {
          const auto model = rim == Rim::OfModel ? models.find(series, record, plan) : std::nullopt;
          if (rim == Rim::OfModel && !model) return false;
          task.recipe.settings = hash;
          task.recipe.uses(algorithms::kMatch);
          if (model)
            task.sources.push_back({model->series, model->record, model->field().list(), Role::Model});
          task.write = [&series, &record, &settings, model](Draft& draft) {
            RecordReader reader(series, record, output_segments(record));
            const OutputRecord result = with_context(reader.path(), [&] { return matched(reader, model); });
            write_output(draft, result, settings.write);
            return totals_of(result);
          };
          return true;
        });
  };
  return {"match", "output records", plan, {{"output.precision"}, rim == Rim::OfModel ? "model" : "zero"}};
}

}  // namespace poynting
