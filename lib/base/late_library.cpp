#include "base/late_library.hpp"

#include <dlfcn.h>

#include <sys/stat.h>
#include <cstring>
#include <filesystem>

#include "base/error.hpp"
#include "base/platform.hpp"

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

void* module_symbol(const char* module, const char* name) {
  const std::filesystem::path program = program_path();
  const auto installed = (program.parent_path() / POYNTING_MODULE_FOLDER / module).lexically_normal();
  struct stat own {};
  ::stat(program.c_str(), &own);
  const auto built = std::filesystem::path(POYNTING_BUILD_FOLDER) / module;
  for (const auto& path : {program.parent_path() / module, installed, built}) {
    struct stat status {};
    // The build folder may be gone, and another user may have taken its name.
    if (::stat(path.c_str(), &status) == 0 && (path != built || status.st_uid == own.st_uid))
      return late_symbol(path.c_str(), name);
  }
  throw OutputError("{} is missing; install poynting again, or copy that file from the build folder to {}",
                    installed.string(), program.parent_path().string());
}

}  // namespace poynting
