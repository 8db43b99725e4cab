#pragma once

#include "steps/areas.hpp"
#include "steps/output_record.hpp"

/// What a report needs of one record's maps. It is measured on them, or read from the segment Totals: an
/// image with a row for each area, whose columns TOTNAMES names.
namespace poynting {

/// The name of one area's figure among the metrics.
std::string area_metric(const NamedArea& area, const std::string& name);

/// The patch's centre, and the sums over each area.
Metrics measure_totals(const std::vector<PlacedArea>& areas, const OutputRecord& record,
                       const FluxMaps& maps);

/// The writer's keywords list the areas.
void write_totals(const RecordWriter& writer, const std::vector<PlacedArea>& areas, const Metrics& metrics);

struct StoredTotals {
  Header header;
  Metrics metrics;  ///< Of the areas that the header lists.
};
/// Throws a FileError if the file is damaged.
StoredTotals read_totals(const InputFile& file);

/// Whether a report has only the segment Totals to go by.
bool has_only_totals(const Record& record);

}  // namespace poynting
