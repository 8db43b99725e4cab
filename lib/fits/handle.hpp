#pragma once

#include <fitsio.h>

#include <memory>
#include <mutex>
#include <string>

namespace poynting {

struct CloseFits {
  void operator()(fitsfile* file) const;
};

/// An open file of CFITSIO's. Only the sources of this folder see it.
using FitsHandle = std::unique_ptr<fitsfile, CloseFits>;

/// To be held around calls on a file. It keeps other threads out only if CFITSIO was built without support
/// for them.
std::unique_lock<std::recursive_mutex> enter_cfitsio();

/// CFITSIO's words for a status. Throws std::bad_alloc if that is what it means.
std::string status_text(int status);

}  // namespace poynting
