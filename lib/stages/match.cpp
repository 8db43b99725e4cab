#include "steps/match.hpp"
#include "stages/stages.hpp"
#include "steps/input_series.hpp"
#include "steps/model_lookup.hpp"

namespace poynting {

Stage match_stage(MatchedBoundary boundary) {
  const auto plan = [boundary](const PlanInput& input, Plan& plan) {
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
    const std::uint64_t hash = settings_hash(settings, Family::Output, kRounding.settings);
    plan_for_outputs(
        input, plan, Family::Output, "match", [&](const Series& series, const Record& record, Task& task) {
          const auto model =
              boundary == MatchedBoundary::OfModel ? models.find(series, record, plan) : std::nullopt;
          if (boundary == MatchedBoundary::OfModel && !model) return false;
          task.recipe.settings = hash;
          task.uses({&kMatching, &kRounding});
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
  return {"match",
          "output records",
          plan,
          {{&kRounding}, boundary == MatchedBoundary::OfModel ? "model" : "zero"}};
}

}  // namespace poynting
