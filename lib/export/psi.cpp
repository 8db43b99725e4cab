#include <hdf5_hl.h>

#include <numeric>

#include "base/angles.hpp"
#include "base/error.hpp"
#include "export/format.hpp"
#include "export/hdf5_lock.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

using segments::kPhotosphere;

template <class Result>
Result checked(Result result) {
  if (result < 0) throw DataError("HDF5 could not build the file in memory; raise the limit on memory");
  return result;
}

/// An open object of any kind.
struct Id {
  explicit Id(hid_t opened) : id(checked(opened)) {}
  ~Id() { H5Idec_ref(id); }
  Id(const Id&) = delete;
  Id& operator=(const Id&) = delete;

  hid_t id;
};

Id dataset(const Id& file, const char* name, const std::vector<hsize_t>& shape, const double* values) {
  const Id space(H5Screate_simple(static_cast<int>(shape.size()), shape.data(), nullptr));
  const Id options(H5Pcreate(H5P_DATASET_CREATE));
  checked(H5Pset_obj_track_times(options.id, false));
  const Id made(H5Dcreate2(file.id, name, H5T_IEEE_F64LE, space.id, H5P_DEFAULT, options.id, H5P_DEFAULT));
  checked(H5Dwrite(made.id, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
  return Id(H5Dopen2(file.id, name, H5P_DEFAULT));
}

Id scale(const Id& file, const char* name, int points, double end) {
  const Image values = make_array({1, points}, [&](int /*j*/, int i) { return end * i / (points - 1); });
  return dataset(file, name, {static_cast<hsize_t>(points)}, values.data());
}

std::string file_of(const Image& data) {
  const auto lock = enter_hdf5();
  const Id in_memory(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_fapl_core(in_memory.id, 1 << 20, false));
  const Id file(
      H5Fcreate("/dev/null/br.h5", H5F_ACC_TRUNC, H5P_DEFAULT, in_memory.id));  // A name that no file has.
  const Id values = dataset(
      file, "Data", {static_cast<hsize_t>(data.rows()), static_cast<hsize_t>(data.cols())}, data.data());
  // As in PSI's own files, the scales are attached in Fortran's order, so their lengths fit the other axis.
  unsigned axis = 0;
  for (const auto& [name, points, end] :
       {std::tuple("dim1", data.cols(), kPi), {"dim2", data.rows(), 2 * kPi}}) {
    const Id coordinates = scale(file, name, points, end);
    checked(H5DSset_scale(coordinates.id, name));
    checked(H5DSattach_scale(values.id, coordinates.id, axis++));
  }
  checked(H5Fflush(file.id, H5F_SCOPE_GLOBAL));
  std::string bytes(checked(H5Fget_file_image(file.id, nullptr, 0)), '\0');
  checked(H5Fget_file_image(file.id, bytes.data(), bytes.size()));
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
