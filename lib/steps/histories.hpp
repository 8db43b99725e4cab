#pragma once

#include "batch/plan.hpp"
#include "report/history.hpp"
#include "steps/areas.hpp"
#include "steps/output_record.hpp"

/// From a series of output records to the history that a report shows.
namespace poynting {

/// Such as ".fit" or ".FOLDER", where the region has several runs. Empty for a lone run, and for a lone PDFI.
std::string run_tag(const Catalog& catalog, const Series& series);

/// One series in a report.
struct ReportedSeries {
  /// The areas are those that the settings give, and those that its records were made with.
  ReportedSeries(const Catalog& catalog, const Series& source, const Settings& settings);

  /// The name of the task that draws and measures this record.
  std::string task_name(const Record& record) const;
  /// Of the areas and their places. 0 if there are only the standard ones.
  std::uint64_t areas_hash() const;
  /// The sums over each area.
  Metrics measure(const OutputRecord& record, const FluxMaps& maps) const;
  /// From the results of its tasks, by name, and the records' headers. It may have no intervals.
  History history(const Catalog& catalog, const std::map<std::string, const Result*>& results,
                  const BatchOptions& options) const;

  const Series& series;
  std::string tag;
  std::vector<PlacedArea> areas;
};

}  // namespace poynting
