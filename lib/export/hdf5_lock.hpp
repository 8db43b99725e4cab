#pragma once

#include <hdf5.h>

#include <mutex>

#include "base/late_library.hpp"

namespace poynting {

POYNTING_LATE(POYNTING_HDF5, H5Eset_auto2);
POYNTING_LATE(POYNTING_HDF5, H5dont_atexit);

/// To be held around calls of HDF5, and of netCDF, which is built on it. Neither is safe from two threads.
inline std::unique_lock<std::mutex> enter_hdf5() {
  static std::mutex only_one;
  std::unique_lock lock(only_one);
  H5dont_atexit();  // Its clean-up crashes on a file that a full disk kept it from closing.
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return lock;
}

}  // namespace poynting
