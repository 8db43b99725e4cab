#pragma once

#include <memory>
#include <optional>

#include "prep/camera.hpp"

namespace poynting {

/// A vector on an instrument's pixels, in (lon, lat, r) components.
struct PixelVector {
  Image lon;
  Image lat;
  Image r;

  Vec3 operator()(int j, int i) const { return {lon(j, i), lat(j, i), r(j, i)}; }
  void set(int j, int i, Vec3 value) {
    lon(j, i) = value.x;
    lat(j, i) = value.y;
    r(j, i) = value.z;
  }
};

/// One HMI record on its own pixels. Corrections and remapping start here, for CEA and CCD data alike.
/// Images that the record lacks are empty.
struct Observation {
  Frame frame;  ///< Of the output.
  Viewpoint viewpoint;
  std::shared_ptr<const Mapping> mapping;
  /// Absent where the pixels already follow the region, as a CEA image's do.
  std::optional<Camera> camera;
  PixelVector b;
  PixelVector b_error;
  Image doppler;  ///< m/s, as measured.
  Image confidence;
  /// False for a map that was not seen from one place. The viewpoint is then straight above it.
  bool has_observer = true;
};

/// The field as HMI's inversion gives it: in G and degrees, with the azimuth already disambiguated.
struct CcdField {
  Image strength;
  Image inclination;
  Image azimuth;
};

/// Adds 180 degrees where the bit with this value is set.
void disambiguate(Image& azimuth, const Image& disambig, unsigned bit);

/// At one pixel, which shows this point of the surface.
Vec3 heliographic_field(const Camera& camera, Vec3 point, const CcdField& field, int j, int i);
PixelVector heliographic_field(const Camera& camera, const Mapping& mapping, const CcdField& field);
/// The standard deviations of the components, taking those of the three quantities as independent.
PixelVector heliographic_errors(const Camera& camera, const Mapping& mapping, const CcdField& field,
                                const CcdField& errors);

}  // namespace poynting
