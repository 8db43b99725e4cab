#include "steps/filter.hpp"

/// Declares and calls the function by which a filter's file offers it.
#define POYNTING_FILTER(function)  \
  extern const Filter& function(); \
  all.push_back(&function())

namespace poynting {

const std::vector<const Filter*>& filters() {
  static const std::vector<const Filter*> kAll = [] {
    std::vector<const Filter*> all;
    POYNTING_FILTER(jsoc_flips_filter);
    POYNTING_FILTER(remapping_filter);
    POYNTING_FILTER(thumbnail_filter);
    POYNTING_FILTER(before_vote_filter);
    POYNTING_FILTER(outliers_filter);
    POYNTING_FILTER(vote_filter);
    POYNTING_FILTER(running_mean_filter);
    return all;
  }();
  return kAll;
}

}  // namespace poynting
