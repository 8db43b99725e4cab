#include "base/angles.hpp"
#include "base/hash.hpp"
#include "grid/sphere.hpp"
#include "pipeline/series/input_series.hpp"
#include "pipeline/stages/stages.hpp"
#include "prep/mapping.hpp"
#include "record/names.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

constexpr double kLongitude = 30;
constexpr double kObserverDistance = 215;  ///< In solar radii.

class SyntheticSeries {
 public:
  explicit SyntheticSeries(const Settings& settings)
      : settings_(settings),
        synth_(settings.synth),
        frame_(cgem_frame({synth_.size[1], synth_.size[0]}, kLongitude, synth_.latitude, kSolarRadius)),
        padding_(padding_for(frame_, settings.pad_guess)),
        observer_(observer_for(synth_)),
        rings_(frame_.patch(), synth_.rings, observer_) {
    if (synth_.scene == SynthScene::Stirred)
      rings_.stir(synth_.stirring, synth_.seed, 0.5 * (synth_.records - 1) * synth_.cadence);
  }

  Time time(double index) const {
    return parse_time("2011.02.15_00:00:00_TAI").value_or(Time{}) + index * synth_.cadence;
  }
  Shape padded_cells() const { return padding_.around(frame_.cells()); }

  Metrics write_record(Draft& draft, int k) const {
    Snapshot data = rings_.observe(k * synth_.cadence);
    if (synth_.noise)
      data =
          with_noise(data, settings_.uncertainty.noise, Hash().add("synth").add(synth_.seed).add(k).value());
    if (!synth_.velocity) data.velocity = nullptr;
    write_input(draft, {info(k), std::move(data)}, settings_.write);
    return {};
  }

  /// Halfway between records k and k + 1, on the grid of their output record.
  Metrics write_truth(Draft& draft, int k) const {
    RecordInfo middle = between(info(k), info(k + 1));
    middle.frame = frame_.padded(padding_);
    middle.padding = padding_;
    const Patch patch = middle.frame.patch();
    const double seconds = (k + 0.5) * synth_.cadence;
    const ElectricField e = rings_.electric_field(seconds, padding_);
    const Fluxes fluxes = surface_fluxes(Decomposition(patch), e.h, rings_.magnetic_field(seconds, padding_),
                                         Mask<Cell>(patch.cells(), 1), RimField::FluxImbalance);
    Metrics totals{{"SRTOT", total(patch, fluxes.energy)}, {"HMTOT", total(patch, fluxes.helicity)}};
    Header keywords;
    for (const auto& [key, value] : totals) keywords.set(key, value, "True rate");
    const RecordWriter writer(draft, middle, settings_.write, keywords);
    writer.write(segments::kTrueElectric, e);
    writer.write(segments::kTrueEnergy, fluxes.energy);
    writer.write(segments::kTrueHelicity, fluxes.helicity);
    return totals;
  }

 private:
  static Vec3 observer_for(const SynthSettings& synth) {
    const LocalAxes centre(direction(0, synth.latitude * kDegree));
    return centre.r + kObserverDistance * centre.from_local({-std::sin(synth.view_angle * kDegree), 0,
                                                             std::cos(synth.view_angle * kDegree)});
  }

  RecordInfo info(int k) const {
    RecordInfo info;
    info.number = synth_.number;
    info.t_rec = info.t_obs = time(k);
    info.frame = frame_;
    info.carried.set("DSUN_OBS", length(observer_) * kSolarRadius * 1e3);
    info.carried.set("CRLN_OBS",
                     std::fmod(360 + kLongitude + std::atan2(observer_.y, observer_.x) / kDegree, 360));
    info.carried.set("CRLT_OBS", std::asin(unit(observer_).z) / kDegree);
    info.provenance.steps.push_back(
        {"SYNTHESIS", "poynting synth",
         settings_json(settings_, {"synth.", "uncertainty.radial", "uncertainty.horizontal"})});
    return info;
  }

  const Settings& settings_;
  const SynthSettings& synth_;
  Frame frame_;
  Padding padding_;
  Vec3 observer_;
  EmergingRings rings_;
};

void plan_synthetic(const PlanInput& input, Plan& plan) {
  const Settings& settings = input.settings;
  const auto series = std::make_shared<const SyntheticSeries>(settings);
  Settings any_length = settings;
  if (settings.synth.scene == SynthScene::Rings) any_length.synth.records = 1;
  const std::uint64_t hash =
      settings_hash(any_length, Family::Truth,
                    {"synth.", "uncertainty.radial", "uncertainty.horizontal", "pad.", "output.precision"});
  const auto add = [&](Family family, Time time, double bytes, std::function<Metrics(Draft&)> write) {
    Task task;
    task.name = record_name(family, settings.synth.number, time);
    task.time = time;
    task.recipe = {"synth", hash};
    task.recipe.uses(algorithms::kSynth);
    task.bytes = bytes;
    task.memory = 8.0 * 30 * static_cast<double>(series->padded_cells().size());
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

Stage synth_stage() {
  return {"synth",
          "settings",
          plan_synthetic,
          {{"synth.", "uncertainty.", "pad.", "output.precision"}},
          Stage::Input::None};
}

}  // namespace poynting
