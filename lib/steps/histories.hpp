#pragma once

#include "batch/plan.hpp"
#include "report/history.hpp"

namespace poynting {

/// Such as ".fit", for the results of a method other than PDFI whose region has those of several. Else empty.
std::string method_tag(const Catalog& catalog, const Series& series);
/// The name of the task that draws and measures this output record for a report.
std::string report_name(const Catalog& catalog, const Series& series, const Record& record);

/// From the results of those tasks and the records' headers. Regions without a result are left out.
std::vector<History> histories_of(const Catalog& catalog, const std::vector<Result>& results);

}  // namespace poynting
