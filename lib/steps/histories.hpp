#pragma once

#include "batch/plan.hpp"
#include "report/history.hpp"
#include "steps/areas.hpp"
#include "steps/output_record.hpp"

/// From a series of output records to the history that a report shows.
namespace poynting {

/// Such as ".fit" or ".FOLDER", where the region has several runs. Empty for a lone run, and for a lone PDFI.
std::string run_tag(const Catalog& catalog, const Series& series);

using ResultsByName = std::map<std::string, const Result*>;

/// One series in a report.
struct ReportedSeries {
  /// The areas are those that the settings give, and those that its records were made with.
  ReportedSeries(const Catalog& catalog, const Series& source, const Settings& settings);

  /// The name of the task that draws and measures this record.
  std::string task_name(const Record& record) const;
  /// Of the areas, their places, and the winding's cut.
  std::uint64_t areas_hash() const;
  /// With the winding if the settings or the record ask for it.
  FluxMaps flux_maps(const OutputRecord& record) const;
  /// Changes whenever history() would, and is much quicker to find.
  std::uint64_t fingerprint(const PlanInput& input, const ResultsByName& results) const;
  /// From the results of its tasks, and the records' headers and stored totals. It may have no intervals.
  History history(const PlanInput& input, const ResultsByName& results) const;

  const Series& series;
  std::string tag;
  std::optional<double> winding_cut;
  std::vector<PlacedArea> areas;  ///< Those of the records that have maps.
};

}  // namespace poynting
