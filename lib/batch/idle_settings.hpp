#pragma once

#include "batch/plan.hpp"

namespace poynting {

/// A warning for each setting that was given with --set, and that no task of the plan reads.
std::vector<Note> idle_settings(const Stage& stage, const Plan& plan, const Settings& settings);

}  // namespace poynting
