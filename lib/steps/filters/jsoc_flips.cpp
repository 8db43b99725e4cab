// The JSOC's rule for an azimuth that flips for one record. It acts on the instrument's own pixels.
#include "clean/jsoc_flips.hpp"

#include "steps/boxes.hpp"
#include "steps/filter.hpp"

namespace poynting {
namespace {

std::optional<Reach> reach_of_jsoc_rule(const Settings& settings, const SeriesTraits& series) {
  constexpr double kSlowestCadence = 720 * 1.01;
  if (!series.observed) return {};
  const bool acts = series.has_horizontal && settings.prep.flips.value_or(series.cadence <= kSlowestCadence);
  return Reach{Reach::Unit::Cadences, acts ? (std::tuple_size_v<FlipWindow> - 1) / 2.0 : 0};
}

bool same_pixels(const InputRecord& other, const InputRecord& own) {
  const Observation& a = *other.observation;
  const Observation& b = *own.observation;
  return a.has_observer && share_a_box(own, other) && (a.camera || a.b.r.shape() == b.b.r.shape());
}

InputRecord apply_jsoc_rule(const FilterInput& input) {
  InputRecord record = input.own();
  const auto& records = input.records;
  Unflipped field;
  if (FlipWindow window; records.size() == window.size() &&
                         std::all_of(records.begin(), records.end(), [&](const SharedRecord& other) {
                           return same_pixels(*other, record);
                         })) {
    std::transform(records.begin(), records.end(), window.begin(),
                   [](const SharedRecord& other) { return other->observation.get(); });
    field = undo_azimuth_flips(window);
    record.unflipped = share(std::move(field.b));
    for (const SharedRecord& other : records) record.info.provenance.merge_parents(other->info.provenance);
  }
  record.info.carried.set("NFLIPS", field.flips, "Pixels whose azimuth was turned back");
  return record;
}

}  // namespace

const Filter& jsoc_flips_filter() {
  // Its setting and its revision are among those of the remapping.
  static const Declaration kStep{};
  static const Filter kFilter{kStep, reach_of_jsoc_rule, apply_jsoc_rule};
  return kFilter;
}

}  // namespace poynting
