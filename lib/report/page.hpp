#pragma once

#include "report/history.hpp"

namespace poynting {

/// A trace record in a report.
struct TraceSummary {
  std::string pictures;  ///< What the names of its PNG files start with.
  Time time;
  double open_flux = 0;
  std::set<std::string> warnings;
};

/// index.html. It needs nothing but the pictures beside it. `warnings` are those that concern no one region.
std::string format_page(const std::vector<History>& regions, const std::vector<TraceSummary>& traces,
                        const std::vector<std::string>& warnings, double mean_seconds);

}  // namespace poynting
