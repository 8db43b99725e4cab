#pragma once

#include "grid/patch.hpp"

namespace poynting {

/// One value of a field on the corners, taken to another location (Fisher et al. 2020, section 3.6).

inline double at_theta_edge(const Field<Corner>& f, int j, int i) { return 0.5 * (f(j, i) + f(j, i + 1)); }
inline double at_phi_edge(const Field<Corner>& f, int j, int i) { return 0.5 * (f(j, i) + f(j + 1, i)); }
/// Weighs each row of corners by cos(latitude).
inline double at_cell(const Patch& patch, const Field<Corner>& f, int j, int i) {
  const double south = patch.edge_dx(j);
  const double north = patch.edge_dx(j + 1);
  return (south * (f(j, i) + f(j, i + 1)) + north * (f(j + 1, i) + f(j + 1, i + 1))) / (2 * (south + north));
}

}  // namespace poynting
