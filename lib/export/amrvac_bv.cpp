#include "base/error.hpp"
#include "export/amrvac_grid.hpp"
#include "export/binary_file.hpp"

namespace poynting {
namespace {

using namespace segments;

/// The model's reader takes the files as already sped up, and dates V half of this cadence before B.
constexpr double kCadence = 720;

Image sped_up_on_cells(const Field<Corner>& v) {
  return make_array(v.cells(), [&](int j, int i) {
    return kSpeedUp * 0.25 * (v(j, i) + v(j, i + 1) + v(j + 1, i) + v(j + 1, i + 1));
  });
}

/// The first Bz, from which the model makes its initial field.
void write_potential_boundary(Draft& draft, const std::string& region, const AmrvacGrid& grid,
                              const Image& bz) {
  BinaryFile file(draft, helper_file(draft, region, "potential_boundary.dat"));
  file.add(grid.nx, grid.ny, 0.0, 0.0, grid.dx * kCmPerKm, grid.dy * kCmPerKm);
  file.add_all(grid.to_even_size(bz));
  file.finish();
}

/// The files of MPI-AMRVAC's older set-up, which is driven by B and V.
void write_boundaries(const ExportSource& source, Draft& draft) {
  const auto frames = static_cast<std::int32_t>(source.records.size());
  if (frames < 2) throw DataError("the model needs two records or more, and the series has one; add some");
  std::array files{BinaryFile(draft, fmt::format("{}/B_boundary.dat", source.region)),
                   BinaryFile(draft, fmt::format("{}/V_boundary.dat", source.region))};
  std::vector<double> times;
  const Time start = observed_at(*source.records[0], kAfter.r, "T_OBS1");
  std::int64_t heading = 0;
  const AmrvacGrid grid(source.load(*source.records[0], kAfter.r.list()).info.frame);
  for (std::int64_t k = 0; k < frames; ++k) {
    LoadedRecord record = source.load(*source.records[k], source.segments);
    times.push_back((observed_at(*source.records[k], kAfter.r, "T_OBS1") - start) / kSpeedUp);
    if (std::abs(interval_of(record.info) / kCadence - 1) > 0.01) {
      draft.add_warnings(
          {fmt::format("the pairs of region {} do not span {:g} s, which the model assumes when it dates V "
                       "before B; change that in its reader",
                       source.region, kCadence)});
    }
    if (k == 0) {
      write_potential_boundary(draft, source.region, grid, record.images.at(&kAfter.r));
      for (BinaryFile& file : files) file.add(grid.nx, grid.ny, frames, grid.dx, grid.dy, grid.dy);
      heading = files[0].position();
    }
    const auto add = [&](BinaryFile& file, const std::array<Image, 3>& vector) {
      for (std::int64_t component = 0; component < 3; ++component) {
        file.seek(heading + std::int64_t{8} * grid.nx * grid.ny * (component * frames + k));
        file.add_all(grid.to_even_size(vector[component]));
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
  // The run must end before the last V, and a second keeps it clear of rounding.
  grid.write_mesh(draft, source.region, std::max(times.back() * kSpeedUp - kCadence / 2 - 1, 0.0), "");
}

}  // namespace

const Format& amrvac_bv_format() {
  static const Format kFormat{
      "amrvac-bv",
      2,
      Format::Span::Series,
      {Family::Output},
      "output records with velocities, which 'poynting run --set output.velocity=true' makes",
      [](Family /*family*/, const SegmentList& /*present*/) { return kAfter.list() + kPerpendicular.list(); },
      write_boundaries};
  return kFormat;
}

}  // namespace poynting
