// The long vote on flips of the azimuth.
#include "clean/vote.hpp"

#include "steps/filter.hpp"

namespace poynting {
namespace {

InputRecord apply_vote(const FilterInput& input) {
  const Neighbours window = input.on_own_box();
  InputRecord record = window.merged;
  Voted voted = vote_on_azimuths(window.data, window.middle);
  record.data.b = share(std::move(voted.b));
  record.info.carried.set("NFLIPS", record.info.carried.integer("NFLIPS").value_or(0) + voted.flips,
                          "Pixels whose azimuth was turned back");
  return record;
}

}  // namespace

const Filter& vote_filter() {
  static const Declaration kStep{
      {"vote on flips", 1}, "AZIMUTH-CORRECTION", "poynting prep", {"clean.flips"}};
  static const Filter kFilter{kStep,
                              [](const Settings& settings, const SeriesTraits& series) {
                                return series.reach_in_seconds(settings.clean.flips);
                              },
                              apply_vote};
  return kFilter;
}

}  // namespace poynting
