#include "export/amrvac_grid.hpp"

#include "base/error.hpp"
#include "fits/hdu.hpp"
#include "grid/interpolate.hpp"

namespace poynting {

namespace {

/// The model's units.
constexpr double kUnitKm = 1e4;
constexpr double kUnitSeconds = 85.8731;

/// The even divisor that is nearest to 16. The model needs at least 4, which is why a block may be the whole.
int block_size(int cells) {
  int best = cells;
  for (int size = 4; size < cells; size += 2) {
    if (cells % size == 0 && std::abs(size - 16) < std::abs(best - 16)) best = size;
  }
  return best;
}

/// A Fortran number in double precision, with all its digits.
std::string fortran_real(double value) {
  std::string text = fmt::format("{:.16e}", value);
  return text.replace(text.find('e'), 1, "d");
}

}  // namespace

AmrvacGrid::AmrvacGrid(const Frame& frame)
    : nx((frame.cells().cols + 1) / 2 * 2), ny((frame.cells().rows + 1) / 2 * 2) {
  const Patch patch = frame.patch();
  dx = patch.equator_dx() * std::cos(patch.latitude(0.5 * patch.rows()));
  dy = patch.dy();
}

Image AmrvacGrid::to_even_size(const Image& map) const {
  return pad(map, {0, ny - map.rows(), 0, nx - map.cols()});
}

void AmrvacGrid::write_mesh(Draft& draft, const std::string& region, double seconds,
                            const std::string& more) const {
  std::string text =
      "! The grid and the length of the run. Lengths are in 1e4 km. Add domain_nx3, block_nx3 and "
      "xprobmax3.\n&meshlist\n";
  for (const auto& [axis, cells, step] : {std::tuple(1, nx, dx), {2, ny, dy}}) {
    const std::string half = fortran_real(cells * step / 2 / kUnitKm);
    text +=
        fmt::format("  domain_nx{0} = {1}\n  block_nx{0} = {2}\n  xprobmin{0} = -{3}\n  xprobmax{0} = {3}\n",
                    axis, cells, block_size(cells), half);
  }
  text += fmt::format("  xprobmin3 = {}\n/\n&stoplist\n  time_max = {}\n/\n", fortran_real(dy / 2 / kUnitKm),
                      fortran_real(seconds / kSpeedUp / kUnitSeconds));
  draft.add_file(helper_file(draft, region, "mesh.par"),
                 text + (more.empty() ? "" : "&usr_list\n" + more + "/\n"));
}

std::string helper_file(Draft& draft, const std::string& region, const char* name) {
  std::string path = fmt::format("{}/{}", region, name);
  if (draft.may_write(path)) return path;
  draft.add_warnings(
      {fmt::format("{0} is already there and is kept, so this export's is {0}.new; use that one", path)});
  return path + ".new";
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
  if (!time) throw DataError("{} has no {}; add the keyword, or compute the record again", file.path, key);
  return *time;
}

}  // namespace poynting
