#include "steps/synth.hpp"

#include "base/angles.hpp"
#include "base/hash.hpp"
#include "grid/sphere.hpp"
#include "prep/mapping.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

constexpr double kLongitude = 30;
constexpr double kObserverDistance = 215;  ///< In solar radii.

Vec3 observer_for(const SynthSettings& synth) {
  const LocalAxes centre(direction(0, synth.latitude * kDegree));
  return centre.r + kObserverDistance * centre.from_local({-std::sin(synth.view_angle * kDegree), 0,
                                                           std::cos(synth.view_angle * kDegree)});
}

}  // namespace

SyntheticSeries::SyntheticSeries(const Settings& settings)
    : settings_(settings),
      synth_(settings.synth),
      frame_(cgem_frame({synth_.size[1], synth_.size[0]}, kLongitude, synth_.latitude, kSolarRadius)),
      padding_(padding_for(frame_, settings.pad_guess)),
      observer_(observer_for(synth_)),
      rings_(frame_.patch(), synth_.rings, observer_) {
  if (synth_.scene == SynthScene::Stirred)
    rings_.stir(synth_.stirring, synth_.seed, 0.5 * (synth_.records - 1) * synth_.cadence);
}

Time SyntheticSeries::time(double index) const {
  return parse_time("2011.02.15_00:00:00_TAI").value_or(Time{}) + index * synth_.cadence;
}

Metrics SyntheticSeries::write_record(Draft& draft, int k) const {
  Snapshot data = rings_.observe(k * synth_.cadence);
  if (synth_.noise)
    data = with_noise(data, settings_.uncertainty.noise, Hash().add("synth").add(synth_.seed).add(k).value());
  if (!synth_.velocity) data.velocity = nullptr;
  write_input(draft, {info(k), std::move(data)}, settings_.write);
  return {};
}

Metrics SyntheticSeries::write_truth(Draft& draft, int k) const {
  RecordInfo middle = between(info(k), info(k + 1));
  middle.frame = frame_.padded(padding_);
  middle.padding = padding_;
  const Patch patch = middle.frame.patch();
  const double seconds = (k + 0.5) * synth_.cadence;
  const ElectricField e = rings_.electric_field(seconds, padding_);
  const Fluxes fluxes = surface_fluxes(Decomposition(patch), e.h, rings_.magnetic_field(seconds, padding_),
                                       Mask<Cell>(patch.cells(), 1), BoundaryField::FluxImbalance);
  Metrics totals{{"SRTOT", total(patch, fluxes.energy)}, {"HMTOT", total(patch, fluxes.helicity)}};
  Header keywords;
  for (const auto& [key, value] : totals) keywords.set(key, value, "True rate");
  const RecordWriter writer(draft, middle, settings_.write, keywords);
  writer.write(segments::kTrueElectric, e);
  writer.write(segments::kTrueEnergy, fluxes.energy);
  writer.write(segments::kTrueHelicity, fluxes.helicity);
  return totals;
}

RecordInfo SyntheticSeries::info(int k) const {
  RecordInfo info;
  info.number = synth_.number;
  info.t_rec = info.t_obs = time(k);
  info.frame = frame_;
  info.carried.set("DSUN_OBS", length(observer_) * kSolarRadius * 1e3);
  info.carried.set("CRLN_OBS",
                   std::fmod(360 + kLongitude + std::atan2(observer_.y, observer_.x) / kDegree, 360));
  info.carried.set("CRLT_OBS", std::asin(unit(observer_).z) / kDegree);
  info.provenance.steps.push_back(kSynthesis.provenance(settings_));
  return info;
}

}  // namespace poynting
