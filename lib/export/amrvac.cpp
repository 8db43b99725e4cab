#include "base/error.hpp"
#include "export/amrvac_grid.hpp"
#include "export/binary_file.hpp"

namespace poynting {
namespace {

using namespace segments;

constexpr std::size_t kMostFrames = 9999;

/// The frames of MPI-AMRVAC's mod_data_driven_boundary. It reads on until a number is missing, so they are
/// numbered through gaps.
void write_frames(const ExportSource& source, Draft& draft) {
  std::map<Time, std::pair<const Record*, const MagneticSegments*>> frames;
  for (const Record* record : source.records) {
    frames.emplace(observed_at(*record, kBefore.r, "T_OBS0"), std::pair(record, &kBefore));
    frames.emplace(observed_at(*record, kAfter.r, "T_OBS1"), std::pair(record, &kAfter));
  }
  if (frames.size() < 2 || frames.size() > kMostFrames)
    throw DataError(
        "the series has {} times, and the model reads from 2 to {}; choose them with --from and --to",
        frames.size(), kMostFrames);
  std::optional<AmrvacGrid> grid;
  int number = 0;
  for (const auto& [time, frame] : frames) {
    LoadedRecord record = source.load(*frame.first, frame.second->list());
    if (!grid) grid.emplace(record.info.frame);
    BinaryFile file(draft, fmt::format("{}/B_{:04}.dat", source.region, ++number));
    file.add(time - frames.begin()->first, grid->nx, grid->ny, grid->dx, grid->dy);
    for (const Image& component : field_on_cells(record, *frame.second))
      file.add_all(grid->to_even_size(component));
    file.finish();
  }
  if (grid)
    grid->write_mesh(
        draft, source.region, frames.rbegin()->first - frames.begin()->first,
        fmt::format("  boundary_series_dir = '{}'\n  boundary_frame_count = {}\n", source.region, number));
}

}  // namespace

const Format& amrvac_format() {
  static const Format kFormat{
      "amrvac",
      2,
      Format::Span::Series,
      {Family::Output},
      "output records, which 'poynting run' makes",
      [](Family /*family*/, const SegmentList& /*present*/) { return kBefore.list() + kAfter.list(); },
      write_frames};
  return kFormat;
}

}  // namespace poynting
