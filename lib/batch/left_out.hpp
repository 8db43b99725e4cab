#pragma once

#include "batch/plan.hpp"

namespace poynting {

/// What the folders that hold a series remember of its region's records, for the times at which it has none
/// of its own.
LeftOut left_out_before(const Series& series);

/// Brings the folder's lists up to date with the plan's notes. `done` are the tasks that have a result.
void remember_left_out(const Plan& plan, const std::vector<const Task*>& done,
                       const std::vector<const Task*>& failed, const OutputFolder& folder,
                       const BatchOptions& options);

}  // namespace poynting
