#include "fits/handle.hpp"

#include <array>

namespace poynting {

void CloseFits::operator()(fitsfile* file) const {
  const auto lock = enter_cfitsio();
  int status = 0;
  fits_close_file(file, &status);
}

std::unique_lock<std::recursive_mutex> enter_cfitsio() {
  static std::once_flag started;
  std::call_once(started, fits_init_cfitsio);
  static std::recursive_mutex only_one;
  return fits_is_reentrant() != 0 ? std::unique_lock<std::recursive_mutex>() : std::unique_lock(only_one);
}

std::string status_text(int status) {
  fits_clear_errmsg();
  if (status == MEMORY_ALLOCATION) throw std::bad_alloc();
  std::array<char, FLEN_STATUS> text{};
  fits_get_errstatus(status, text.data());
  return text.data();
}

}  // namespace poynting
