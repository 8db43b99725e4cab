#pragma once

#include "pipeline/settings/settings.hpp"
#include "prep/camera.hpp"

namespace poynting {

/// Where an HMI record was seen from, and what it shows. A fault is a DataError that lacks only the file's
/// name.

Observer observer_in(const Header& header, bool with_velocity);
Viewpoint viewpoint_of(const Header& header, const Frame& frame, bool with_velocity);
CcdPointing pointing_in(const Header& header);

/// The grid to take a CCD image to: the user's patch at this time, or else the cut-out's own region.
Frame ccd_frame(const Header& header, Time observed, const PrepSettings& settings);

}  // namespace poynting
