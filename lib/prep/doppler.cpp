#include "prep/doppler.hpp"

#include "grid/masks.hpp"

namespace poynting {
namespace {

double at_rest(const Observation& observation, int j, int i) {
  return observation.doppler(j, i) -
         observation.viewpoint.background_redshift(observation.mapping->pixel_direction(j, i));
}

}  // namespace

Image corrected_doppler(const Observation& observation, double bias) {
  return make_array(observation.doppler.shape(),
                    [&](int j, int i) { return at_rest(observation, j, i) - bias; });
}

InversionLines find_inversion_lines(const Observation& observation) {
  constexpr double kLeastConfidence = 60;
  constexpr double kCosineOfWidestAngle = 0.5;
  const PixelVector& b = observation.b;
  const Array<Vec3>& points = observation.mapping->pixel_direction;
  const Image along_sight = make_array(points.shape(), [&](int j, int i) {
    const Vec3 point = points(j, i);
    return std::isnan(point.x)
               ? point.x
               : dot(LocalAxes(point).from_local(b(j, i)), observation.viewpoint.sight(point));
  });
  InversionLines lines{inversion_lines(along_sight), near_radial_inversion_lines(b.lon, b.lat, b.r), {}};
  const Vec3 disc_centre = unit(observation.viewpoint.position());
  lines.chosen = make_array<std::uint8_t>(points.shape(), [&](int j, int i) {
    return lines.line_of_sight(j, i) != 0 && lines.near_radial(j, i) != 0 &&
           dot(points(j, i), disc_centre) >= kCosineOfWidestAngle &&
           std::isfinite(observation.doppler(j, i)) &&
           (observation.confidence.empty() || observation.confidence(j, i) >= kLeastConfidence);
  });
  return lines;
}

std::vector<double> bias_samples(const Observation& observation, const Bitmap& chosen) {
  std::vector<double> samples;
  for (int j = 0; j < chosen.rows(); ++j) {
    for (int i = 0; i < chosen.cols(); ++i) {
      if (chosen(j, i) != 0) samples.push_back(at_rest(observation, j, i));
    }
  }
  return samples;
}

DopplerBias estimate_bias(std::vector<double> samples) {
  if (samples.empty()) return {};
  std::sort(samples.begin(), samples.end());
  return {0.5 * (samples[(samples.size() - 1) / 2] + samples[samples.size() / 2]),
          static_cast<int>(samples.size())};
}

}  // namespace poynting
