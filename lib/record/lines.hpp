#pragma once

#include <string>
#include <vector>

#include "fits/header.hpp"

namespace poynting {

/// In degrees, or km on a Cartesian grid. The height is in km.
struct Place {
  double lon = 0;
  double lat = 0;
  double height = 0;
};

/// The points of each seed's line. Empty for a seed that has none.
using Lines = std::vector<std::vector<Place>>;

/// From a CSV file with the columns lon, lat and height. Throws a UsageError that names the line.
std::vector<Place> read_seeds(const std::string& path);

/// The text of a trace record's lines.csv.
std::string format_lines(const Lines& lines);
/// Ties that text to the record's other files.
void note_lines(Header& header, const std::string& text);
bool has_lines(const Header& header);
/// The lines of the trace record that has this file, with this header. Throws a DataError if they are gone,
/// or are not that record's.
Lines read_lines(const std::string& segment_path, const Header& header);

}  // namespace poynting
