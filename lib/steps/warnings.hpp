#pragma once

#include "inversion/inverter.hpp"
#include "steps/input_record.hpp"

namespace poynting {

/// Why the result of a valid pair of records may mean nothing.
std::set<std::string> warnings_about(const InputRecord& first, const RecordInfo& after,
                                     const Solution& solution, double bmin);

/// Empty unless both components of what FLCT found are 0 everywhere.
std::set<std::string> warnings_about_tracking(const std::string& label, const Image& x, const Image& y,
                                              double threshold);

}  // namespace poynting
