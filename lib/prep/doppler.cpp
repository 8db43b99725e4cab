#include "prep/doppler.hpp"

#include "grid/masks.hpp"

namespace poynting {
namespace {

double at_rest(const Observation& observation, int j, int i) {
  return observation.doppler(j, i) -
         observation.viewpoint.background_redshift(observation.mapping->pixel_direction(j, i));
}

/// `point_at` gives a pixel's place on the surface, and `field_at` its B there. Both are asked only where
/// `wanted` is set.
template <class PointAt, class FieldAt>
InversionLines lines_within(const Bitmap& wanted, const Viewpoint& viewpoint, const Image& doppler,
                            const Image& confidence, std::pair<int, int> rows, PointAt point_at,
                            FieldAt field_at) {
  constexpr double kLeastConfidence = 60;
  constexpr double kCosineOfWidestAngle = 0.5;
  Array<std::int8_t> along_sight(wanted.shape(), 0);
  Array<std::int8_t> radial(wanted.shape(), 0);
  Bitmap strong(wanted.shape(), 0);
  for_each_row(wanted.rows(), [&](int j) {
    for_each_run(wanted, j, [&](int first, int end) {
      for (int i = first; i < end; ++i) {
        const Vec3 point = point_at(j, i);
        if (std::isnan(point.x)) continue;
        const Vec3 b = field_at(point, j, i);
        along_sight(j, i) = polarity_of(dot(LocalAxes(point).from_local(b), viewpoint.sight(point)));
        radial(j, i) = polarity_of(b.z);
        strong(j, i) = length(b) >= kStrongAtInversionLine ? 1 : 0;
      }
    });
  });
  InversionLines lines{inversion_lines(along_sight),
                       near_radial_inversion_lines(radial, strong),
                       Bitmap(wanted.shape(), 0),
                       {}};
  const Vec3 disc_centre = unit(viewpoint.position());
  for (int j = rows.first; j < rows.second; ++j) {
    for_each_run(lines.near_radial, j, [&](int first, int end) {
      for (int i = first; i < end; ++i) {
        if (lines.line_of_sight(j, i) == 0 || !std::isfinite(doppler(j, i)) ||
            !(confidence.empty() || confidence(j, i) >= kLeastConfidence))
          continue;
        const Vec3 point = point_at(j, i);
        if (!(dot(point, disc_centre) >= kCosineOfWidestAngle)) continue;
        lines.chosen(j, i) = 1;
        lines.samples.push_back(doppler(j, i) - viewpoint.background_redshift(point));
      }
    });
  }
  return lines;
}

/// A strength may differ from the length of B by rounding.
constexpr double kNearlyStrong = 0.999 * kStrongAtInversionLine;

}  // namespace

Image corrected_doppler(const Observation& observation, double bias) {
  return make_array(observation.doppler.shape(),
                    [&](int j, int i) { return at_rest(observation, j, i) - bias; });
}

InversionLines find_inversion_lines(const Observation& observation) {
  const Array<Vec3>& points = observation.mapping->pixel_direction;
  return lines_within(
      Bitmap(points.shape(), 1), observation.viewpoint, observation.doppler, observation.confidence,
      {0, points.rows()}, [&](int j, int i) { return points(j, i); },
      [&](Vec3 /*point*/, int j, int i) { return observation.b(j, i); });
}

InversionLines find_inversion_lines(const Camera& camera, const Viewpoint& viewpoint, const CcdField& field,
                                    const Image& doppler, const Image& confidence, int first, int end,
                                    LineSearch search) {
  Bitmap wanted(doppler.shape(), 1);
  if (search == LineSearch::NearStrongField) {
    std::transform(field.strength.begin(), field.strength.end(), wanted.begin(),
                   [](double strength) { return std::abs(strength) >= kNearlyStrong; });
    wanted = dilate(wanted, kInversionLineReach);
  }
  return lines_within(
      wanted, viewpoint, doppler, confidence, {first, end},
      [&](double j, double i) {
        return camera.direction_of({i, j});
      },
      [&](Vec3 point, int j, int i) { return heliographic_field(camera, point, field, j, i); });
}

DopplerBias estimate_bias(std::vector<double> samples) {
  if (samples.empty()) return {};
  std::sort(samples.begin(), samples.end());
  return {0.5 * (samples[(samples.size() - 1) / 2] + samples[samples.size() / 2]),
          static_cast<int>(samples.size())};
}

}  // namespace poynting
