#pragma once

#include <string>

namespace poynting {

inline constexpr const char* kVersion = POYNTING_VERSION;

/// The git commit that was built, or "unknown".
std::string source_revision();

}  // namespace poynting
