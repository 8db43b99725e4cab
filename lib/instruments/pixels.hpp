#pragma once

#include "base/error.hpp"
#include "fits/reader.hpp"
#include "record/provenance.hpp"
#include "record/segment.hpp"

namespace poynting {

/// The factor from a file's values to the unit that the science uses for its segment.
double unit_factor(const FitsImage& image, const SegmentInfo& segment);
/// The pixels in that unit.
Image read_values(const FitsImage& image, const SegmentInfo& segment, Window window, int plane = 0);
void add_parent(Provenance& provenance, const FitsImage& image);

}  // namespace poynting
