#pragma once

#include <array>

#include "budget/flux_maps.hpp"
#include "report/canvas.hpp"
#include "steps/output_record.hpp"

/// The maps that a report shows of a record.
namespace poynting {

/// Revision 4 keeps its pictures in the page's folder.
inline const Declaration kReporting{{"report", 4}};

/// The ends of the colour scales of Br, Er and the two fluxes, and the lengths of the arrows of E and V.
using MapLimits = std::array<double, 6>;

/// One set for a whole series, from a few of its records.
MapLimits limits_for(const Series& series, Index& index);

/// The open-field map of a trace record, and its lines over Br. Returns its open flux and its lost lines.
Metrics add_trace_pictures(Draft& draft, const Series& series, const Record& record);

/// The four maps of the page. `b` is the mean field.
void add_pictures(Draft& draft, const OutputRecord& record, const MagneticField& b, const MapLimits& limits);
/// The bytes of the maps for a journal, by their names.
std::map<std::string, std::string> map_figures(const OutputRecord& record, const MapLimits& limits,
                                               FigureFormat format);

}  // namespace poynting
