#pragma once

#include "record/lines.hpp"
#include "steps/potential.hpp"

namespace poynting {

/// Writes the maps of the field lines, and the lines through the seeds.
Metrics write_trace(Draft& draft, FieldMap map, const Settings& settings, const std::vector<Place>& seeds);

}  // namespace poynting
