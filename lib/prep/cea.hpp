#pragma once

#include "prep/mapping.hpp"

namespace poynting {

/// A SHARP's cylindrical equal-area image, which is oblique: its equator runs through the reference point.
/// The reference longitude follows the region and changes nothing else, so it is not here.
struct CeaImage {
  Shape shape;
  Axis x;  ///< With crval 0.
  Axis y;  ///< With the reference latitude as crval.
  bool operator==(const CeaImage&) const = default;
};

/// The smallest grid of kCgemStep that covers the image, centred on the reference longitude `meridian`.
/// Near that longitude its rows lie on the image's own, so interpolation smooths least.
Frame covering_frame(const CeaImage& image, double meridian, double radius);

Mapping cea_mapping(const CeaImage& image, const Frame& frame);

}  // namespace poynting
