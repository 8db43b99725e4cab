#pragma once

#include "grid/vectors.hpp"

namespace poynting {

/// Takes a map whose rows are even in sin(latitude), from pole to pole, to as many rows even in latitude.
/// The flux through every band of latitude is kept.
Field<Cell> from_sine_latitude(const Image& map);

/// A field that goes once round the Sun, started this many columns further west. `b.h` may be empty.
MagneticField rolled(const MagneticField& b, int columns);

}  // namespace poynting
