#pragma once

#include "batch/plan.hpp"

namespace poynting {

/// Leaving a record out acts as if its files were retracted: the results that used it are computed again or
/// withdrawn, and all others stay. So these settings are part of no recipe.
inline const Declaration kSelection{.settings = {"clean.exclude", "clean.quality"}, .is_extra = true};

/// Takes out of `records` those that the user excludes, or whose quality is rejected. Each gets a note in the
/// plan.
void select_records(const Series& series, const CleanSettings& settings, std::vector<const Record*>& records,
                    Plan& plan);

}  // namespace poynting
