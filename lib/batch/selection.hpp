#pragma once

#include "batch/plan.hpp"

namespace poynting {

/// Drops what lies outside --from and --to, and tasks whose names clash, and adds a note for each damaged
/// file.
void trim_plan(Plan& plan, const PlanInput& input, const BatchOptions& options);

/// The tasks of this run's shard. Shards are runs of successive records, so few records are read twice. They
/// are cut by the records found, usable or not, so all shards agree whatever damage each comes across.
std::vector<const Task*> tasks_of_shard(const Plan& plan, const Catalog& catalog,
                                        const BatchOptions& options);

}  // namespace poynting
