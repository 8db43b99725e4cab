#include "base/version.hpp"

#include "revision.inc"

namespace poynting {

std::string source_revision() { return POYNTING_REVISION; }

}  // namespace poynting
