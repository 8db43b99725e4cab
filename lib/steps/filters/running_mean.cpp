#include "clean/running_mean.hpp"

#include "steps/filter.hpp"

namespace poynting {
namespace {

InputRecord apply_running_mean(const FilterInput& input) {
  Neighbours window = input.on_own_box();
  window.merged.data = running_mean(window.data, window.seconds, window.middle);
  window.merged.info.carried.set("MEANTIME", input.settings.clean.mean, "[s] Window of the running mean");
  return std::move(window.merged);
}

}  // namespace

const Filter& running_mean_filter() {
  static const Declaration kStep{{"running mean", 1}, "SMOOTHING", "poynting prep", {"clean.mean"}};
  static const Filter kFilter{kStep,
                              [](const Settings& settings, const SeriesTraits& series) {
                                return series.reach_in_seconds(settings.clean.mean / 2);
                              },
                              apply_running_mean};
  return kFilter;
}

}  // namespace poynting
