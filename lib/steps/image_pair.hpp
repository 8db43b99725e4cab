#pragma once

#include "batch/plan.hpp"

namespace poynting {

/// Revision 2 has NaN beside pixels without data.
inline const Declaration kImageShifts{
    .algorithm = {"image shifts", 2},
    .settings = {"output."},
    .arrays = 14,
    .conditions = {{{"output.terms", "output.parts", "output.fitted", "output.velocity", "output.wcs"},
                    "records are written",
                    never}}};

struct ImagePairRequest {
  std::string first;
  std::string second;
  /// Of the first and last rows in degrees, if the images are Plate Carree.
  std::optional<std::pair<double, double>> latitudes;
};

/// Tracks from the first image to the second, and writes the shifts in pixels.
Metrics write_shifts(Draft& draft, const ImagePairRequest& request, const Settings& settings);

}  // namespace poynting
