#pragma once

#include "grid/operators.hpp"
#include "inversion/inductive.hpp"

namespace poynting {

/// Minus the curl of cE: the dB/dt that the field drives.
inline MagneticField faraday_rate(const Patch& patch, const InductiveField& field) {
  return {horizontal_faraday_rate(patch, field), -radial_curl(patch, field.e.h)};
}

}  // namespace poynting
