#include <numeric>

#include "base/angles.hpp"
#include "base/error.hpp"
#include "export/format.hpp"
#include "export/hdf5/module.hpp"
#include "export/hdf5_lock.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

using segments::kPhotosphere;

std::string file_of(const Image& data) {
  const auto lock = enter_hdf5();
  const auto build = reinterpret_cast<decltype(&poynting_psi_file)>(
      module_symbol(POYNTING_HDF5_MODULE, "poynting_psi_file"));
  std::string bytes;
  const auto take = [](void* to, const char* from, std::size_t count) {
    static_cast<std::string*>(to)->assign(from, count);
  };
  if (!build(data.data(), data.rows(), data.cols(), &bytes, take))
    throw DataError("HDF5 could not build the file in memory; raise the limit on memory");
  return bytes;
}

/// The boundary of POT3D and MAS: Br as [longitude, colatitude], on the corners of the whole sphere.
void write_map(const ExportSource& source, Draft& draft) {
  LoadedRecord record = source.load(*source.records[0], source.segments);
  const Frame& frame = record.info.frame;
  if (!frame.patch().is_global())
    throw DataError(
        "it does not cover the whole sphere, as POT3D needs; run 'poynting potential' on a synoptic map");
  const Field<Cell> br = record.take(kPhotosphere.r);
  const int m = br.rows();
  const int n = br.cols();
  const auto row_mean = [&](int j) { return std::accumulate(br.row(j), br.row(j) + n, 0.0) / n; };
  draft.add_file(source.name + ".br.h5", file_of(make_array({n + 1, m + 1}, [&](int i, int from_north) {
                   const int j = m - from_north;
                   if (j == 0 || j == m) return row_mean(std::min(j, m - 1));
                   const double col = frame.col_at(360.0 * (i % n) / n) - 0.5 + n;
                   const int east = static_cast<int>(col);
                   const auto between_rows = [&](int k) { return 0.5 * (br(j - 1, k % n) + br(j, k % n)); };
                   return std::lerp(between_rows(east), between_rows(east + 1), col - east);
                 })));
}

}  // namespace

const Format& psi_format() {
  static const Format kFormat{
      "psi",
      1,
      Format::Span::Record,
      {Family::Potential},
      "potential records of the whole sphere, which 'poynting potential' makes of a synoptic map",
      [](Family /*family*/, const SegmentList& /*present*/) { return kPhotosphere.r.list(); },
      write_map};
  return kFormat;
}

}  // namespace poynting
