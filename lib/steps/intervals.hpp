#pragma once

#include "report/history.hpp"
#include "steps/areas.hpp"

/// From one output record's headers and totals to its row in a history.
namespace poynting {

/// Those that hold a record's keywords and errors, in the current format.
struct RecordHeaders {
  const Header& main;
  const Header& energy;    ///< With the energy rates of the noisy reruns, and their rates for each area.
  const Header& helicity;  ///< With their helicity rates.
};

/// Without its areas and its place on the disc.
Interval interval_from(const Record& record, const Header& header, const Metrics& metrics);
AreaBudget budget_of(const NamedArea& area, const Metrics& metrics, const RecordHeaders& headers);
/// Adds the record's warnings, its names and its settings.
void note_record(History& history, const Series& series, const Record& record, const Header& header,
                 const Metrics& metrics);

}  // namespace poynting
