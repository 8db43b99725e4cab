#pragma once

#include "report/history.hpp"

namespace poynting {

/// How one quantity of one run compares with the first run's.
struct Agreement {
  double total = 0;  ///< Over the intervals that all the runs have.
  /// These two are empty where the first run has only zeros.
  std::optional<double> ratio;
  std::optional<double> rms_difference;  ///< Of the rates, over the rms of the first run's.
};

/// The runs of one region, side by side. They differ in method or in settings.
struct Comparison {
  std::vector<const History*> histories;
  /// For each interval that they all have, the row of each.
  std::vector<std::vector<const Interval*>> common;

  /// The places of the runs, in the order in which the user gave them. The first is the reference.
  std::vector<std::size_t> order;

  Agreement agreement(std::size_t run, const Total& total) const;
  /// The settings that differ, each with its value in every run, in that order. `defaults` is a settings
  /// file.
  std::map<std::string, std::vector<std::string>> differences(const std::string& defaults) const;
  std::string file_name(const std::string& ending) const {
    return "compare." + std::to_string(histories[0]->number) + "." + ending;
  }
  std::string csv_name() const { return file_name("csv"); }
  std::string csv() const;
};

/// Of the histories of one region. Empty unless there are several.
std::optional<Comparison> compare_runs(const std::vector<History>& histories);

}  // namespace poynting
