#include "export/format.hpp"

namespace poynting {

/// Declares and calls the function by which a format's file offers it.
#define POYNTING_FORMAT(function)  \
  extern const Format& function(); \
  all.push_back(&function())

const std::vector<const Format*>& formats() {
  static const std::vector<const Format*> kAll = [] {
    std::vector<const Format*> all;
    POYNTING_FORMAT(amrvac_format);
    POYNTING_FORMAT(amrvac_bv_format);
    POYNTING_FORMAT(psi_format);
    POYNTING_FORMAT(netcdf_format);
    POYNTING_FORMAT(vtk_format);
    return all;
  }();
  return kAll;
}

}  // namespace poynting
