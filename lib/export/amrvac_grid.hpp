#pragma once

#include "export/format.hpp"
#include "record/segments.hpp"

namespace poynting {

/// What both of MPI-AMRVAC's formats share: a flat grid of cells, with the spacing of the patch's centre.
struct AmrvacGrid {
  explicit AmrvacGrid(const Frame& frame);

  std::int32_t nx;
  std::int32_t ny;
  double dx;  ///< In km.
  double dy;
};

/// (lon, lat, r) in G.
std::array<Image, 3> field_on_cells(LoadedRecord& record, const MagneticSegments& segments);
/// T_OBS0 or T_OBS1 of an output record.
Time observed_at(const Record& record, const SegmentInfo& segment, const char* key);

}  // namespace poynting
