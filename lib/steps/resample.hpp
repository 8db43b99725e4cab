#pragma once

#include "grid/spline.hpp"
#include "steps/input_record.hpp"

namespace poynting {

inline const Declaration kResampling{{"resample", 1}, "RESAMPLING", "poynting resample"};

struct ResampleRequest {
  std::optional<Shape> corners;
  std::optional<double> spacing;  ///< In degrees, or km on a Cartesian grid.
  SplineDegree degree = SplineDegree::Nonic;
};

Shape resampled_cells(const Frame& frame, const ResampleRequest& request);
InputRecord resampled(InputRecord record, const ResampleRequest& request);

}  // namespace poynting
