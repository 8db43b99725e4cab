#include "steps/synth.hpp"
#include "record/names.hpp"
#include "stages/stages.hpp"

namespace poynting {
namespace {

const Steps kSynthSteps{&kSynthesis, &kPadding, &kRounding};

void plan_synthetic(const PlanInput& input, Plan& plan) {
  const Settings& settings = input.settings;
  const auto series = std::make_shared<const SyntheticSeries>(settings);
  Settings any_length = settings;
  if (settings.synth.scene == SynthScene::Rings) any_length.synth.records = 1;
  const std::uint64_t hash = settings_hash(any_length, Family::Truth, keys_of(kSynthSteps));
  const auto add = [&](Family family, Time time, double bytes, std::function<Metrics(Draft&)> write) {
    Task task;
    task.name = record_name(family, settings.synth.number, time);
    task.time = time;
    task.recipe = {"synth", hash};
    task.uses(kSynthSteps, series->padded_cells());
    if (series->swings()) task.recipe.uses({"stirring", 2});
    task.bytes = bytes;
    task.write = std::move(write);
    plan.tasks.push_back(std::move(task));
  };
  const double record_bytes = stored_size({settings.synth.size[1], settings.synth.size[0]},
                                          settings.synth.velocity ? 9 : 7, Storage::Float64);
  for (int k = 0; k < settings.synth.records; ++k) {
    add(Family::Input, series->time(k), record_bytes,
        [series, k](Draft& draft) { return series->write_record(draft, k); });
    if (k + 1 == settings.synth.records) break;
    add(Family::Truth, series->time(k + 0.5),
        stored_size(series->padded_cells(), 5, settings.write.precision),
        [series, k](Draft& draft) { return series->write_truth(draft, k); });
  }
  plan.usable_records = settings.synth.records;
}

}  // namespace

Stage synth_stage() { return {"synth", "settings", plan_synthetic, {kSynthSteps}, InputKind::None}; }

}  // namespace poynting
