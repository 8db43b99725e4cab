#pragma once

#include <array>

#include "budget/flux_maps.hpp"
#include "report/canvas.hpp"
#include "steps/output_record.hpp"

/// The maps that a report shows of a record.
namespace poynting {

/// Revision 3 has the open budgets and the areas.
inline const Declaration kReporting{{"report", 3}};

/// The ends of the colour scales of Br, Er and the two fluxes, and the lengths of the arrows of E and V.
using MapLimits = std::array<double, 6>;

/// One set for a whole series, from a few of its records.
MapLimits limits_for(const Series& series, Index& index);

/// The open-field map of a trace record, and its lines over Br. Returns its open flux and its lost lines.
Metrics add_trace_pictures(Draft& draft, const Series& series, const Record& record);

/// The four maps of the page. `b` is the mean field.
void add_pictures(Draft& draft, const OutputRecord& record, const MagneticField& b, const MapLimits& limits);
/// The maps for a journal. Their names start with `stem`.
void add_map_figures(Draft& draft, const std::string& stem, const OutputRecord& record,
                     const MapLimits& limits, FigureFormat format);

}  // namespace poynting
