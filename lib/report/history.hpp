#pragma once

#include <optional>
#include <string>
#include <vector>

#include "budget/gaps.hpp"
#include "budget/total.hpp"
#include "fits/time.hpp"
#include "record/kept_keywords.hpp"
#include "record/omission.hpp"
#include "record/provenance.hpp"
#include "record/sink.hpp"
#include "report/flares.hpp"

namespace poynting {

struct Period {
  Time start;
  Time end;
};

/// A rate through the surface during one interval, and its sum over the intervals up to the end of that one.
struct Budget {
  double rate = 0;
  std::optional<double> rate_error = {};
  std::vector<double> samples = {};  ///< The rate in each noisy rerun. accumulate() uses them up.
  double integral = 0;
  std::optional<double> integral_error = {};
  /// Those errors come from noise alone. These two are standard deviations of the method's posterior.
  std::optional<double> rate_uncertainty = {};
  std::optional<double> integral_uncertainty = {};
  /// The parts of the rate's uncertainty. Records of versions before 1.3 have none, and all of it lasts.
  std::optional<double> lasting_uncertainty = {};
  double shared_uncertainty = 0;

  /// The one to show.
  std::optional<double> rate_band() const { return rate_uncertainty ? rate_uncertainty : rate_error; }
  std::optional<double> integral_band() const {
    return integral_uncertainty ? integral_uncertainty : integral_error;
  }
};

/// What one area had during one interval.
struct AreaBudget {
  double unsigned_flux = 0;
  double net_flux = 0;
  std::map<const Total*, Budget> rates;  ///< It has all totals with errors.

  /// The open helicity so far, over the square of half the unsigned flux.
  std::optional<double> helicity_over_flux_squared() const;
};

/// One output record in a region's history.
struct Interval : Continuity {
  std::string pictures;  ///< What the names of its PNG files start with. Empty if it has no maps.
  Time t_rec;
  Time start;
  Time end;
  double mean_time = 0;  ///< The window of the running mean that its records have passed.
  std::string terms;
  std::uint32_t quality = 0;
  std::optional<double> view_angle;  ///< In degrees.
  std::optional<double> lon;         ///< Of the patch's centre, in Stonyhurst coordinates.
  std::optional<double> lat;
  KeptKeywords keywords;
  Metrics layout;  ///< Where its pictures lie. steps/pictures.hpp names the figures.
  std::optional<double> potential_energy;
  Metrics checks;
  std::vector<AreaBudget> areas;  ///< The whole patch, and then those of History::areas.

  double seconds() const { return end - start; }
  const Budget& operator[](const Total& total) const { return areas[0].rates.at(&total); }
};

/// What a region is called.
struct RegionNames {
  int harp = 0;
  std::set<int> noaa = {};  ///< All that its records name.

  /// Adds those of one record.
  void read(const Header& header);
  /// Such as "AR 11158".
  std::string title(int number) const;
};

/// The records of one region by one run.
struct History {
  int number = 0;
  std::string method;
  std::string label;                ///< The method, or the folder where runs of one method are compared.
  std::string tag;                  ///< What follows the number in the names of its files.
  std::vector<std::string> areas;   ///< Their names. The two polarities come first.
  std::vector<Interval> intervals;  ///< In order of time.
  std::vector<std::string> warnings;
  /// Each way in which records were made.
  std::vector<std::vector<Step>> recipes;
  std::vector<std::string> logged_warnings = {};  ///< These go to the log too.
  LeftOut left_out = {};
  /// The times without results because a record failed or is damaged. accumulate() finds them.
  std::vector<Period> failures = {};
  RegionNames names = {};
  std::string shown_label =
      {};                 ///< The label for people. It keeps the letters that a file's name should not have.
  std::size_t place = 0;  ///< That of its input on the command line.
  std::vector<Flare> flares = {};
  std::optional<double> winding_cut = {};  ///< In G.

  /// Such as "AR 11158, by fit".
  std::string subject() const {
    return names.title(number) + (label == method ? "" : ", " + shown_label) + ", by " + method;
  }
  /// How much of this time lies in those.
  double failed_seconds(Period period) const;
  Time start() const { return intervals.front().start; }
  Time end() const { return intervals.back().end; }

  /// Such as rates.11158.fit.csv.
  std::string file_name(const std::string& start, const std::string& ending) const {
    return start + "." + std::to_string(number) + tag + "." + ending;
  }
};

/// Fills in the gaps and the integrals, and warns of each gap. Nothing is added for a gap.
void accumulate(History& history);

}  // namespace poynting
