#include "base/error.hpp"
#include "export/amrvac_grid.hpp"
#include "export/binary_file.hpp"

namespace poynting {
namespace {

using namespace segments;

/// The model's reader takes the files as sped up by this factor, and dates V half of this cadence before B.
constexpr double kSpeedUp = 12;
constexpr double kCadence = 720;

Image sped_up_on_cells(const Field<Corner>& v) {
  return make_array(v.cells(), [&](int j, int i) {
    return kSpeedUp * 0.25 * (v(j, i) + v(j, i + 1) + v(j + 1, i) + v(j + 1, i + 1));
  });
}

/// The two files of MPI-AMRVAC's older set-up, which is driven by B and V.
void write_boundaries(const ExportSource& source, Draft& draft) {
  const auto frames = static_cast<std::int32_t>(source.records.size());
  if (frames < 2) throw DataError("the model needs two records or more, and the series has one; add some");
  std::array files{BinaryFile(draft, fmt::format("{}/B_boundary.dat", source.number)),
                   BinaryFile(draft, fmt::format("{}/V_boundary.dat", source.number))};
  std::vector<double> times;
  const Time start = observed_at(*source.records[0], kAfter.r, "T_OBS1");
  std::int64_t heading = 0;
  for (std::int64_t k = 0; k < frames; ++k) {
    LoadedRecord record = source.load(*source.records[k], source.segments);
    times.push_back((observed_at(*source.records[k], kAfter.r, "T_OBS1") - start) / kSpeedUp);
    if (std::abs(interval_of(record.info) / kCadence - 1) > 0.01) {
      draft.add_warnings(
          {fmt::format("the pairs of region {} do not span {:g} s, which the model assumes when it dates V "
                       "before B; change that in its reader",
                       source.number, kCadence)});
    }
    if (k == 0) {
      const AmrvacGrid grid(record.info.frame);
      for (BinaryFile& file : files) file.add(grid.nx, grid.ny, frames, grid.dx, grid.dy, grid.dy);
      heading = files[0].position();
    }
    const auto add = [&](BinaryFile& file, const std::array<Image, 3>& vector) {
      for (std::int64_t component = 0; component < 3; ++component) {
        file.seek(heading + 8 * std::ssize(vector[0]) * (component * frames + k));
        file.add_all(vector[component]);
      }
    };
    add(files[0], field_on_cells(record, kAfter));
    add(files[1], {sped_up_on_cells(record.take(kPerpendicular.h.lon)),
                   sped_up_on_cells(record.take(kPerpendicular.h.lat)),
                   sped_up_on_cells(record.take(kPerpendicular.r))});
  }
  for (BinaryFile& file : files) {
    file.add_all(times);
    file.finish();
  }
}

}  // namespace

const Format& amrvac_bv_format() {
  static const Format kFormat{
      "amrvac-bv",
      1,
      Format::Span::Series,
      {Family::Output},
      "output records with velocities, which 'poynting run --set output.velocity=true' makes",
      [](Family /*family*/, const SegmentList& /*present*/) { return kAfter.list() + kPerpendicular.list(); },
      write_boundaries};
  return kFormat;
}

}  // namespace poynting
