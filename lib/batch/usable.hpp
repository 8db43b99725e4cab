#pragma once

#include "batch/plan.hpp"
#include "catalog/timeline.hpp"
#include "record/info.hpp"

namespace poynting {

/// The series of these families. Where two of them would give the same records, the earlier family wins.
std::vector<const Series*> series_of(const Catalog& catalog, const std::vector<Family>& families, Plan& plan);

/// Whether a record has data and all these segments. If not, the plan gets a note that says why.
bool is_usable(const Series& series, const Record& record, const SegmentList& required, Plan& plan,
               Severity severity = Severity::Skipped);
/// Warns of what reading a record showed: QUALITY bits, missing pixels, edited headers.
void report_flaws(const std::string& label, const RecordInfo& info);

}  // namespace poynting
