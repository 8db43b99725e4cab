#pragma once

#include "steps/output_record.hpp"

namespace poynting {

inline const Declaration kDownsampling{{"downsample", 1}, "BINNING", "poynting downsample"};

/// The record on a grid whose cells are blocks of `factor` fine ones.
OutputRecord downsampled(const OutputRecord& fine, Shape factor);

}  // namespace poynting
