#pragma once

#include "inversion/pdfi/pdfi.hpp"
#include "record/info.hpp"

namespace poynting {

/// Why the result of a valid pair of records may mean nothing.
std::set<std::string> doubts_about(const RecordInfo& before, const RecordInfo& after,
                                   const PdfiSolution& solution, double bmin);

/// Empty unless both components of what FLCT found are 0 everywhere.
std::set<std::string> doubts_about_tracking(const std::string& label, const Image& x, const Image& y,
                                            double threshold);

}  // namespace poynting
