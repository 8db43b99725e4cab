#include "inversion/options.hpp"

namespace poynting {

/// Declares and calls the function by which a method's file offers it.
#define POYNTING_METHOD(function)  \
  extern const Method& function(); \
  all.push_back(&function())

const std::vector<const Method*>& methods() {
  static const std::vector<const Method*> kAll = [] {
    std::vector<const Method*> all;
    POYNTING_METHOD(pdfi_method);
    POYNTING_METHOD(fit_method);
    POYNTING_METHOD(dave4vm_method);
    return all;
  }();
  return kAll;
}

}  // namespace poynting
