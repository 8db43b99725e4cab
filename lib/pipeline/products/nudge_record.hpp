#pragma once

#include "base/cache.hpp"
#include "inversion/inductive.hpp"
#include "pipeline/batch/plan.hpp"
#include "record/info.hpp"

namespace poynting {

using Solvers = Cache<Patch, Decomposition>;

/// components.
Metrics write_nudge(Draft& draft, RecordInfo info, MagneticField rate, std::optional<double> thickness,
                    const Settings& settings, Solvers& solvers);

/// Fills in the disk space that this takes, and adds the memory.
void estimate_nudge(Task& task, Shape cells, std::optional<double> thickness, const Settings& settings);

}  // namespace poynting
