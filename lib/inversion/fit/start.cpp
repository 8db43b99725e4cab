#include "inversion/fit/start.hpp"

#include "base/angles.hpp"

namespace poynting::fit {
namespace {

/// The standard deviation of white noise. The filter is blind to any image that is linear along rows or
/// columns.
double white_noise(const Image& f, const Bitmap& where) {
  std::vector<double> bends;
  const auto bend = [&](int j, int i) { return f(j, i - 1) - 2 * f(j, i) + f(j, i + 1); };
  for (int j = 1; j < where.rows() - 1; ++j) {
    for (int i = 1; i < where.cols() - 1; ++i) {
      if (where(j, i) != 0) bends.push_back(std::abs(bend(j - 1, i) - 2 * bend(j, i) + bend(j + 1, i)) / 6);
    }
  }
  if (bends.empty()) return 0;
  const auto median = bends.begin() + std::ssize(bends) / 2;
  std::nth_element(bends.begin(), median, bends.end());
  constexpr double kMedianOfGaussian = 0.6745;
  return *median / kMedianOfGaussian;
}

}  // namespace

FitOptions with_suitable_lengths(FitOptions options, const Patch& patch, const Bitmap& core) {
  const double dx = patch.edge_dx(patch.rows() / 2);
  const double pixel = std::max(dx, patch.dy());
  if (!options.fixed) {
    const Shape box = bounding_box(core, 0).shape;
    const double widest = std::max(
        {box.rows * patch.dy() / kFewestSpans, box.cols * dx / kFewestSpans, kPixelsInSmallSpan * pixel});
    const double factor = std::min(widest / options.knot_spacing, 1.0);
    for (double* length :
         {&options.knot_spacing, &options.smoothing, &options.inner_scale, &options.parallel_scale})
      *length *= factor;
    const auto area = static_cast<double>(std::count(core.begin(), core.end(), 1)) * dx * patch.dy();
    options.knot_spacing = std::max(options.knot_spacing, std::sqrt(area / kMostSpans));
    options.smoothing = std::max(options.smoothing, pixel);
  }
  options.knot_spacing = std::max(options.knot_spacing, kFewestPixelsInSpan * pixel);
  return options;
}

Survey::Survey(const Scene& scene, const Bitmap& where, const Equations& induction, double spacing,
               double seconds) {
  double change = 0;
  double sensitivity = 0;  // The squared dBr/dt that a flow of 1 km/s makes, if it varies over two spacings.
  for (const Equation& e : induction) {
    const Vec3 value{e.fields[0], e.fields[1], e.fields[2]};
    change += square(e.observed);
    sensitivity += dot(value, value) + (dot(e.across, e.across) + dot(e.up, e.up)) / square(2 * spacing);
  }
  speed = change > 0 && sensitivity > 0 ? std::sqrt(change / sensitivity) : kSlowest;
  const double strongest = std::max({peak(scene.b[0]), peak(scene.b[1]), peak(scene.b[2])});
  br_noise = std::max(white_noise(scene.br_rate, where) * seconds / std::sqrt(2.0),
                      kRounding * (strongest > 0 ? strongest : 1));
  noise_speed = sensitivity > 0
                    ? br_noise / seconds * std::sqrt(2 * static_cast<double>(induction.size()) / sensitivity)
                    : 0;
  speed = std::max(speed, kLeastOfNoise * noise_speed);
}

Sizes given_sizes(const FitOptions& options) {
  Sizes sizes;
  sizes[Size::HorizontalFlow] = options.horizontal_speed;
  sizes[Size::VerticalFlow] = options.vertical_speed;
  sizes[Size::ParallelFlow] = options.parallel_speed;
  sizes[Size::Outflow] = sizes[Size::MeanOutflow] = kUsualOutflow;
  sizes[Size::DopplerError] = sizes[Size::DopplerTrend] = kUsualError;
  sizes[Size::DopplerZero] = sizes[Size::ErrorByStrength] = kUsualOffset;
  sizes[Size::MeanFlow] = kMeanFlowWidth * std::max(options.horizontal_speed, options.vertical_speed);
  sizes[Size::BrNoise] = options.br_noise;
  sizes[Size::FineFlow] = options.model_error;
  sizes[Size::DopplerNoise] = options.doppler_noise;
  sizes[Size::FineOutflow] = kUsualFineOutflow;
  sizes[Size::FineParallelFlow] = kFineShare * options.parallel_speed;
  return sizes;
}

Sizes starting_sizes(const FitOptions& options, const Survey& survey) {
  Sizes sizes = given_sizes(options);
  for (double& size : sizes.values) size *= survey.speed / std::clamp(survey.speed, kSlowest, kFastest);
  sizes[Size::MeanFlow] = std::max(sizes[Size::MeanFlow], kMeanFlowOverSurvey * survey.speed);
  sizes[Size::BrNoise] =
      std::clamp(options.br_noise, survey.br_noise / kNoiseRange, kNoiseRange * survey.br_noise);
  return sizes;
}

Sizes with_hidden_flows(Sizes chosen, const FitOptions& options, const Survey& survey) {
  // A start that was scaled down may only show a quiet region.
  const auto usual = [&](Size size) {
    return std::max(given_sizes(options)[size], starting_sizes(options, survey)[size]);
  };
  // Flows just too fine for the knots count as noise in the evidence, but the splines can hold a part of
  // them.
  // That part is no faster than the flow on the knots. If it seems so, it is noise.
  double& horizontal = chosen[Size::HorizontalFlow];
  horizontal = std::hypot(horizontal, std::min(chosen[Size::FineFlow], horizontal));
  chosen.turning =
      std::max(chosen[Size::HorizontalFlow],
               std::min(kTurningShare * usual(Size::HorizontalFlow), kHiddenByNoise * survey.noise_speed));
  double& rise = chosen[Size::VerticalFlow];
  rise = std::clamp(usual(Size::VerticalFlow), rise, kRiseWidth * rise);
  return chosen;
}

Sizes least_sizes(const Survey& survey) {
  Sizes sizes;
  sizes.values.fill(kLeastSpeed * survey.speed);
  sizes[Size::BrNoise] = kLeastBrNoise * survey.br_noise;
  return sizes;
}

}  // namespace poynting::fit
