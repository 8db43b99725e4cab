#pragma once

#include "batch/plan.hpp"
#include "catalog/timeline.hpp"
#include "record/info.hpp"

namespace poynting {

inline constexpr std::string_view kMadeWithoutMaps =
    "it was made without the maps that this needs; to get them, run again into another folder with --set "
    "output.segments=all";

/// The series of these families. Where two of them would give the same records, the earlier family wins.
std::vector<const Series*> series_of(const Catalog& catalog, const std::vector<Family>& families, Plan& plan);

/// Whether a record has data and all these segments. If not, the plan gets a note that says why.
bool is_usable(const Series& series, const Record& record, const SegmentList& required, Plan& plan,
               Severity severity = Severity::Skipped);
/// Empty unless the record's quality bits say that it may be bad.
std::optional<std::string> quality_warning(const Series& series, const Record& record);

/// Warns of what reading a record showed: missing pixels and edited headers in the log, and quality bits in
/// `info` too.
void report_flaws(const Series& series, const Record& record, RecordInfo& info);

}  // namespace poynting
