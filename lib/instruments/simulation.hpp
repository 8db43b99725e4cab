#pragma once

#include "instruments/instrument.hpp"

namespace poynting {

const Instrument& simulation_slices();

/// The segment of an input record that bx, by, bz, vx, vy, vz or vlos stands for. Null for other words.
const SegmentInfo* cartesian_segment(std::string_view word);

}  // namespace poynting
