#pragma once

#include <cstddef>

/// HDF5's macros expand to its private symbols, which change between versions. So the code that uses them is
/// a module of its own, which is linked to HDF5 in the usual way and loaded when it is first needed.
extern "C" {

/// Builds PSI's file of a map in memory, and hands its bytes to `take`. The map has `rows` longitudes and
/// `cols` colatitudes. Returns false if HDF5 failed. The caller holds enter_hdf5().
[[gnu::visibility("default")]] bool poynting_psi_file(const double* values, int rows, int cols, void* context,
                                                      void (*take)(void* context, const char* bytes,
                                                                   std::size_t count));
}
