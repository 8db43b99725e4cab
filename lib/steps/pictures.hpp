#pragma once

#include <array>

#include "report/canvas.hpp"
#include "report/page.hpp"
#include "steps/areas.hpp"
#include "steps/output_record.hpp"

/// The maps that a report shows of a record.
namespace poynting {

/// Revision 4 keeps bare pictures in the page's folder.
inline const Declaration kReporting{{"report", 4}};

/// The ends of the colour scales of Br, Er and the two fluxes, and the lengths of the arrows of E and V.
using MapLimits = std::array<double, 6>;

/// One set for a whole series, from a few of its records.
MapLimits limits_for(const Series& series, Index& index);

/// The open-field map of a trace record, and its lines over Br. Returns its open flux and its lost lines.
Metrics add_trace_pictures(Draft& draft, const Series& series, const Record& record);

/// How the page explains its four maps.
std::vector<MapLegend> page_legends(const MapLimits& limits);
/// Draws those. Returns where they lie, under names that start with "map/": the edges east, west, south and
/// north, the arrows' key as a share of the width, and x/NAME and y/NAME for each area's name, as shares from
/// the top left.
Metrics add_pictures(Draft& draft, const OutputRecord& record, const MagneticField& b,
                     const MapLimits& limits, const std::vector<PlacedArea>& areas);

/// The names of the maps for a journal.
std::vector<std::string> map_figure_names(const Interval& row);
/// Their bytes. `subject` names the region and the run.
std::map<std::string, std::string> map_figures(const OutputRecord& record, const MapLimits& limits,
                                               const std::vector<PlacedArea>& areas,
                                               const std::string& subject, FigureFormat format);

}  // namespace poynting
