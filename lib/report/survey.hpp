#pragma once

#include "report/history.hpp"

namespace poynting {

/// One row of regions.csv: all that is kept of a history once its own tables are written.
struct RegionSummary {
  explicit RegionSummary(const History& history);

  int number;
  std::string label;
  std::string shown_label;
  std::string method;
  RegionNames names;
  Time start;
  Time end;
  std::size_t records;
  double coverage = 0;        ///< The share of that time which the sums hold.
  std::optional<double> lat;  ///< The mean over its records.
  double peak_flux = 0;
  std::map<const Total*, Budget> sums;  ///< Those of its last record.
  int flares = 0;
  Flare largest_flare = {};
};

enum class FlareColumns { Without, With };
std::string regions_csv(const std::vector<RegionSummary>& regions, FlareColumns flares);

}  // namespace poynting
