#pragma once

#include "report/history.hpp"

namespace poynting {

/// How one quantity by one method compares with the first method's.
struct Agreement {
  double total = 0;  ///< Over the intervals that all the methods have.
  /// These two are empty where the first method has only zeros.
  std::optional<double> ratio;
  std::optional<double> rms_difference;  ///< Of the rates, over the rms of the first method's.
};

/// The methods of one region, side by side.
struct Comparison {
  std::vector<const History*> histories;
  /// For each interval that they all have, the row of each.
  std::vector<std::vector<const Interval*>> common;

  Agreement agreement(std::size_t method, Budget Interval::*quantity) const;
  std::string csv_name() const { return "compare." + std::to_string(histories[0]->number) + ".csv"; }
  std::string csv() const;
};

/// One for each region that has several methods.
std::vector<Comparison> compare_methods(const std::vector<History>& histories);

}  // namespace poynting
