#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fits/time.hpp"
#include "record/provenance.hpp"
#include "record/sink.hpp"

namespace poynting {

/// A rate through the surface during one interval, and its sum over the intervals up to the end of that one.
struct Budget {
  double rate = 0;
  std::optional<double> rate_error;
  std::vector<double> samples;  ///< The rate in each noisy rerun.
  double integral = 0;
  std::optional<double> integral_error;
  /// Those errors come from noise alone. These two are standard deviations of the method's posterior.
  std::optional<double> rate_uncertainty = {};
  std::optional<double> integral_uncertainty = {};
};

/// One output record in a region's history.
struct Interval {
  std::string pictures;  ///< What the names of its PNG files start with.
  Time t_rec;
  Time start;
  Time end;
  std::string terms;
  std::uint32_t quality = 0;
  double unsigned_flux = 0;
  double net_flux = 0;
  Budget energy;
  Budget helicity;
  std::optional<double> potential_energy;
  Metrics checks;
  /// The rates of the parts of the fluxes, each with its column's name.
  std::vector<std::pair<std::string, double>> parts;

  /// The seconds without data before it. Negative if it overlaps an earlier interval, and so is not summed.
  double gap = 0;
  bool bridged = false;
  std::optional<double> free_energy;

  double seconds() const { return end - start; }
};

/// The records of one region by one method.
struct History {
  int number = 0;
  std::string method;
  std::string tag;                  ///< What follows the number in the names of its files.
  std::vector<Interval> intervals;  ///< In order of time.
  std::vector<std::string> warnings;
  /// Each way in which records were made.
  std::vector<std::vector<Step>> recipes;
};

/// Fills in the gaps, the integrals and the free energy, and warns of each gap. Nothing is added for a gap.
void accumulate(History& history);

std::string format_csv(const History& history);

}  // namespace poynting
