#include "base/late_library.hpp"

#include <dlfcn.h>

#include <cstring>

#include "base/error.hpp"

namespace poynting {

void* late_symbol(const char* library, const char* name) {
  const char* slash = std::strrchr(library, '/');
  const char* file = slash != nullptr ? slash + 1 : library;
  void* handle = ::dlopen(library, RTLD_LAZY);
  if (handle == nullptr) handle = ::dlopen(file, RTLD_LAZY);
  void* address = handle != nullptr ? ::dlsym(handle, name) : nullptr;
  if (address == nullptr)
    throw OutputError(
        "the library {} cannot be loaded ({}); install it, as scripts/setup does, or build poynting again",
        file, ::dlerror());
  return address;
}

}  // namespace poynting
