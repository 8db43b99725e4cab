// The long vote on flips of the azimuth.
#include "clean/vote.hpp"

#include "steps/filter.hpp"

namespace poynting {
namespace {

std::optional<Reach> reach_of_vote(const Settings& settings, const SeriesTraits& series) {
  return series.reach_in_seconds(settings.clean.flips);
}

InputRecord drop_sight(const FilterInput& input) {
  InputRecord record = input.own();
  if (record.find_sight) record.data.sight = nullptr;
  return record;
}

InputRecord apply_vote(const FilterInput& input) {
  Neighbours window = input.on_own_box();
  InputRecord record = window.merged;
  if (record.find_sight) window.data[window.middle].sight = record.data.sight = share(record.find_sight());
  Voted voted = vote_on_azimuths(window.data, window.middle);
  record.data.b = share(std::move(voted.b));
  record.info.carried.set("NFLIPS", record.info.carried.integer("NFLIPS").value_or(0) + voted.flips,
                          "Pixels whose azimuth was turned back");
  return record;
}

}  // namespace

/// The lines of sight would be half of what the vote's window holds. The vote finds each again.
const Filter& before_vote_filter() {
  static const Declaration kStep{};
  static const Filter kFilter{kStep,
                              [](const Settings& settings, const SeriesTraits& series) {
                                return reach_of_vote(settings, series) ? std::optional(Reach{})
                                                                       : std::nullopt;
                              },
                              drop_sight};
  return kFilter;
}

const Filter& vote_filter() {
  static const Declaration kStep{
      {"vote on flips", 1}, "AZIMUTH-CORRECTION", "poynting prep", {"clean.flips"}};
  static const Filter kFilter{kStep, reach_of_vote, apply_vote};
  return kFilter;
}

}  // namespace poynting
