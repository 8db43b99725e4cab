#include "export/amrvac_grid.hpp"

#include "base/error.hpp"
#include "fits/hdu.hpp"
#include "grid/interpolate.hpp"

namespace poynting {

AmrvacGrid::AmrvacGrid(const Frame& frame) : nx(frame.cells().cols), ny(frame.cells().rows) {
  const Patch patch = frame.patch();
  dx = patch.equator_dx() * std::cos(patch.latitude(0.5 * ny));
  dy = patch.dy();
}

std::array<Image, 3> field_on_cells(LoadedRecord& record, const MagneticSegments& segments) {
  const auto on_cells = [&](const auto& field) {
    return make_array(field.cells(), [&](int j, int i) { return at_cell(field, j, i); });
  };
  return {on_cells(record.take(segments.h.lon)), on_cells(record.take(segments.h.lat)),
          record.take(segments.r)};
}

Time observed_at(const Record& record, const SegmentInfo& segment, const char* key) {
  const InputFile& file = *record.find(segment);
  const auto time = time_in(find_image(file).header, key);
  if (!time)
    throw DataError("{} has no {}; export it again with protocol=fits, or add the keyword", file.path, key);
  return *time;
}

}  // namespace poynting
