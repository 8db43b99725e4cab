#pragma once

#include "export/format.hpp"
#include "record/segments.hpp"

namespace poynting {

/// What both of MPI-AMRVAC's formats share: a flat grid of cells, with the spacing of the patch's centre.
/// The model stops on an odd size, so such a grid gets a row of zeros to the north, or a column to the west.
struct AmrvacGrid {
  explicit AmrvacGrid(const Frame& frame);

  Image to_even_size(const Image& map) const;
  /// Writes mesh.par. The run ends after so many true seconds, and `more` are further lines for &usr_list.
  void write_mesh(Draft& draft, const std::string& region, double seconds, const std::string& more) const;

  std::int32_t nx;
  std::int32_t ny;
  double dx;  ///< In km.
  double dy;
};

/// The model runs so many times faster than the Sun.
inline constexpr double kSpeedUp = 12;

/// The name for a file that helps to set the model up. If the user or the other format has one of that name,
/// it stays, and ours gets the ending ".new", with a warning.
std::string helper_file(Draft& draft, const std::string& region, const char* name);

/// (lon, lat, r) in G.
std::array<Image, 3> field_on_cells(LoadedRecord& record, const MagneticSegments& segments);
/// T_OBS0 or T_OBS1 of an output record.
Time observed_at(const Record& record, const SegmentInfo& segment, const char* key);

}  // namespace poynting
