#pragma once

#include <hdf5_hl.h>

#include <mutex>
#include "base/late_library.hpp"

namespace poynting {

POYNTING_LATE(POYNTING_HDF5, H5DSattach_scale);
POYNTING_LATE(POYNTING_HDF5, H5DSset_scale);
POYNTING_LATE(POYNTING_HDF5, H5Dcreate2);
POYNTING_LATE(POYNTING_HDF5, H5Dopen2);
POYNTING_LATE(POYNTING_HDF5, H5Dwrite);
POYNTING_LATE(POYNTING_HDF5, H5Eset_auto2);
POYNTING_LATE(POYNTING_HDF5, H5Fcreate);
POYNTING_LATE(POYNTING_HDF5, H5Fflush);
POYNTING_LATE(POYNTING_HDF5, H5Fget_file_image);
POYNTING_LATE(POYNTING_HDF5, H5Idec_ref);
POYNTING_LATE(POYNTING_HDF5, H5Pcreate);
POYNTING_LATE(POYNTING_HDF5, H5Pset_fapl_core);
POYNTING_LATE(POYNTING_HDF5, H5Pset_obj_track_times);
POYNTING_LATE(POYNTING_HDF5, H5Screate_simple);
POYNTING_LATE(POYNTING_HDF5, H5dont_atexit);

// HDF5's macros for types, property lists and flags use these.
POYNTING_LATE(POYNTING_HDF5, H5open);
POYNTING_LATE(POYNTING_HDF5, H5check_version);
POYNTING_LATE(POYNTING_HDF5, H5T_IEEE_F64LE_g);
POYNTING_LATE(POYNTING_HDF5, H5T_NATIVE_DOUBLE_g);
POYNTING_LATE(POYNTING_HDF5, H5P_CLS_DATASET_CREATE_ID_g);
POYNTING_LATE(POYNTING_HDF5, H5P_CLS_FILE_ACCESS_ID_g);

/// To be held around calls of HDF5, and of netCDF, which is built on it. Neither is safe from two threads.
inline std::unique_lock<std::mutex> enter_hdf5() {
  static std::mutex only_one;
  std::unique_lock lock(only_one);
  H5dont_atexit();  // Its clean-up crashes on a file that a full disk kept it from closing.
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return lock;
}

}  // namespace poynting
