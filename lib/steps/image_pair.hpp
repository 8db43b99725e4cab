#pragma once

#include "batch/plan.hpp"

namespace poynting {

inline const Declaration kImageShifts{.settings = {"output."}, .arrays = 14};

struct ImagePairRequest {
  std::string first;
  std::string second;
  /// Of the first and last rows in degrees, if the images are Plate Carree.
  std::optional<std::pair<double, double>> latitudes;
};

/// Tracks from the first image to the second, and writes the shifts in pixels.
Metrics write_shifts(Draft& draft, const ImagePairRequest& request, const Settings& settings);

}  // namespace poynting
