#pragma once

#include <array>

#include "steps/output_record.hpp"

/// The maps that a report shows of a record.
namespace poynting {

/// Revision 2 of the checks allows for a coarse record's rounding.
inline const Declaration kReporting{{"report", 2}};

/// The ends of the colour scales of Br, Er and the two fluxes, and the length of the arrows.
using MapLimits = std::array<double, 5>;

/// One set for a whole series, from a few of its records.
MapLimits limits_for(const Series& series, Index& index);

/// The open-field map of a trace record, and its lines over Br. Returns its open flux and its lost lines.
Metrics add_trace_pictures(Draft& draft, const Series& series, const Record& record);

void add_pictures(Draft& draft, const OutputRecord& record, const MapLimits& limits);

}  // namespace poynting
