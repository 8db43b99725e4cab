#pragma once

#include "batch/plan.hpp"

namespace poynting {

/// Leaving a record out acts as if its files were retracted: the results that used it are computed again or
/// withdrawn, and all others stay. So these settings are part of no recipe.
inline const Declaration kSelection{.settings = {"clean.exclude", "clean.quality", "budget.max_view_angle"},
                                    .is_extra = true};

/// Takes out of `records` those that lie too far from disc centre. `segment` is the one whose keywords count.
void select_by_view_angle(const Series& series, const Settings& settings, const SegmentInfo& segment,
                          Index& index, std::vector<const Record*>& records, Plan& plan);

/// Takes out of `records` those that the user excludes, or whose quality is rejected. Each gets a note in the
/// plan.
void select_records(const Series& series, const CleanSettings& settings, std::vector<const Record*>& records,
                    Plan& plan);

}  // namespace poynting
