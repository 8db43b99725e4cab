#pragma once

#include "grid/snapshot.hpp"

namespace poynting {

/// Whether the edge of the data in this window runs through a sunspot, so that a fair share of the flux can
/// cross it.
bool has_strong_edge(const Snapshot& snapshot, Window window);

}  // namespace poynting
