#pragma once

#include "base/cache.hpp"
#include "batch/plan.hpp"
#include "inversion/inductive.hpp"
#include "steps/field_maps.hpp"

namespace poynting {

inline const Declaration kNudging{{"nudge", 1}, "NUDGING", "poynting nudge", {}, 16};

using Solvers = Cache<Patch, Decomposition>;

/// Writes the field that drives this rate of change of B. With a thickness in km, it drives all three
/// components.
Metrics write_nudge(Draft& draft, RecordInfo info, MagneticField rate, std::optional<double> thickness,
                    const Settings& settings, Solvers& solvers);

struct NudgeRequest {
  double seconds = 0;
  bool has_model = false;
  std::optional<double> thickness;  ///< In km.
};

/// Writes the field that turns the model into the target. Without a model, the start is B = 0.
Metrics nudge_to_target(Draft& draft, FieldMap target, std::optional<FieldMap> model,
                        const NudgeRequest& request, const Settings& settings, Solvers& solvers);

/// Fills in the steps and the disk space that this takes, and adds the memory.
void estimate_nudge(Task& task, Shape cells, std::optional<double> thickness, const Settings& settings);

}  // namespace poynting
