#pragma once

#include "batch/outcome.hpp"

namespace poynting {

/// The one loop behind every batch command: find records, plan tasks, skip what is done, compute, commit.
/// A file that turns out to be damaged is set aside and the plan made again, so the result is as if it had
/// been missing from the start. Nothing is thrown: the outcome tells how it ended.
Outcome run_batch(const Stage& stage, const BatchOptions& options, const Settings& settings);

}  // namespace poynting
