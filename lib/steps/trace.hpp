#pragma once

#include "record/lines.hpp"
#include "steps/potential.hpp"

namespace poynting {

inline const Declaration kTracing{
    {"trace", 1}, "POTENTIAL-FIELD,LINE-TRACING", "poynting trace", kPotential.settings};

/// Writes the maps of the field lines, and the lines through the seeds.
Metrics write_trace(Draft& draft, FieldMap map, const Settings& settings, const std::vector<Place>& seeds);

}  // namespace poynting
