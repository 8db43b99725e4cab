#pragma once

#include "report/page.hpp"
#include "steps/histories.hpp"
#include "steps/pictures.hpp"

/// The files that sum up a report: tables, the page and figures. They are made region by region, so that
/// memory does not grow with the number of regions.
namespace poynting {

inline constexpr const char* kReportMaker = "report";

struct ReportRequest {
  std::vector<FigureFormat> figures;  ///< The formats of the files for a journal.
  std::vector<Time> maps;  ///< Those files show the maps nearest to these times, or else of the middle.
  double mean_seconds = 7200;
  bool tables_only = false;
  std::optional<std::vector<Flare>> flares = {};
};

struct ReportedRegion {
  std::vector<ReportedSeries> runs;
  MapLimits scales = {};  ///< They share them.
};

/// What the tasks of one report share.
struct Report {
  ReportRequest request;
  PlanInput input;
  std::map<int, ReportedRegion> regions = {};
};

/// The tasks that write those files, from the results of the records' own tasks. They outlive these tasks.
std::vector<Task> closing_tasks(const std::shared_ptr<const Report>& report,
                                const std::vector<Result>& results, std::vector<TraceSummary> traces,
                                const std::vector<Note>& notes);

}  // namespace poynting
