#include "module.hpp"

#include <hdf5.h>
#include <hdf5_hl.h>

#include <numbers>
#include <stdexcept>
#include <string>
#include <tuple>
#include <vector>

namespace {

template <class Result>
Result checked(Result result) {
  if (result < 0) throw std::runtime_error("HDF5 failed");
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
  std::vector<double> values(points);
  for (int i = 0; i < points; ++i) values[i] = end * i / (points - 1);
  return dataset(file, name, {values.size()}, values.data());
}

std::string file_of(const double* data, int rows, int cols) {
  const Id in_memory(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_fapl_core(in_memory.id, 1 << 20, false));
  const Id creation(H5Pcreate(H5P_FILE_CREATE));
  checked(H5Pset_obj_track_times(creation.id, false));
  // From HDF5 2.0 on, the default is a later format, which the models' own builds of HDF5 may not read.
  checked(H5Pset_libver_bounds(in_memory.id, H5F_LIBVER_EARLIEST, H5F_LIBVER_LATEST));
  const Id file(
      H5Fcreate("/dev/null/br.h5", H5F_ACC_TRUNC, creation.id, in_memory.id));  // A name that no file has.
  const Id values = dataset(file, "Data", {static_cast<hsize_t>(rows), static_cast<hsize_t>(cols)}, data);
  // As in PSI's own files, the scales are attached in Fortran's order, so their lengths fit the other axis.
  unsigned axis = 0;
  for (const auto& [name, points, end] :
       {std::tuple("dim1", cols, std::numbers::pi), {"dim2", rows, 2 * std::numbers::pi}}) {
    const Id coordinates = scale(file, name, points, end);
    checked(H5DSset_scale(coordinates.id, name));
    checked(H5DSattach_scale(values.id, coordinates.id, axis++));
  }
  checked(H5Fflush(file.id, H5F_SCOPE_GLOBAL));
  std::string bytes(checked(H5Fget_file_image(file.id, nullptr, 0)), '\0');
  checked(H5Fget_file_image(file.id, bytes.data(), bytes.size()));
  return bytes;
}

}  // namespace

bool poynting_psi_file(const double* values, int rows, int cols, void* context,
                       void (*take)(void* context, const char* bytes, std::size_t count)) {
  try {
    const std::string bytes = file_of(values, rows, cols);
    take(context, bytes.data(), bytes.size());
    return true;
  } catch (const std::exception&) {
    return false;
  }
}
