#include "base/angles.hpp"
#include "inversion/fit/equations.hpp"

namespace poynting {
namespace {

/// The pilot fit has knots this many times as far apart, and this share of the prior's speeds.
constexpr double kPilotSpacing = 4;
constexpr double kLeastRoughness = 0.12;
/// A pilot that misses flows of this share of the prior's speeds calls for the whole prior.
constexpr double kRoughFlow = 0.25;

/// A field of this rms, with equal power in each octave between two lengths. With equal lengths it is a
/// Matern field.
void add_prior(NormalEquations& system, Unknown field, double rms, double spacing, double inner, double outer,
               double roughness) {
  const double a = square(spacing / outer);
  const double b = square(spacing / inner);
  const double variance = (std::abs(b - a) < 1e-9 * a ? 1 / a : std::log(b / a) / (b - a)) / (4 * kPi);
  // Less roughness weakens every scale but the largest, so the mean flow stays as free as it was.
  system.add_prior(field, a * (outer > inner ? square(roughness) : 1), b, variance / square(roughness * rms));
}

Array<Vec3> velocity_of(const Knots& knots, const Eigen::VectorXd& coefficients, const Bitmap& mask) {
  Array<Vec3> velocity(mask.shape(), {});
  parallel_for(knots.up.spans(), [&](int row) {
    for (int col = 0; col < knots.across.spans(); ++col) {
      for (int k = 0; k < 16; ++k) {
        const Eigen::Index knot = knots.at(row + k / 4, col + k % 4);
        if (knot < 0) continue;
        const Vec3 v{coefficients[4 * knot + kLon], coefficients[4 * knot + kLat],
                     coefficients[4 * knot + kRadial]};
        for (int j = knots.up.starts[row]; j < knots.up.starts[row + 1]; ++j) {
          for (int i = knots.across.starts[col]; i < knots.across.starts[col + 1]; ++i)
            velocity(j, i) = velocity(j, i) + knots.up.values[j][k / 4] * knots.across.values[i][k % 4] * v;
        }
      }
    }
  });
  return velocity;
}

Array<Vec3> fit_velocity(const Scene& scene, const Equations& equations, const FitOptions& options,
                         double knot_spacing, double roughness) {
  const double dx = scene.dx(scene.mask.rows() / 2);
  const double spacing = std::max({knot_spacing, 2 * dx, 2 * scene.patch.dy()});
  const Knots knots(equations.reach(), spacing / dx, spacing / scene.patch.dy());
  if (knots.count == 0) return {scene.mask.shape(), {}};
  NormalEquations system(knots);
  for (int first = 0; first < 4; ++first) {
    parallel_for(divide_up(knots.up.spans() - first, 4), [&](int index) {
      NormalEquations::SpanRows rows;
      for (int row = first + 4 * index, col = 0; col < knots.across.spans(); ++col) {
        const Eigen::Index count =
            knots.used_spans(row, col) != 0 ? equations.of_span(knots, row, col, rows) : 0;
        if (count > 0) system.add_span(row, col, rows.leftCols(count));
      }
    });
  }
  for (const Unknown field : {kLon, kLat, kRadial})
    add_prior(system, field, field == kRadial ? options.vertical_speed : options.horizontal_speed, spacing,
              options.inner_scale, options.outer_scale, roughness);
  add_prior(system, kParallel, options.parallel_speed, spacing, options.parallel_scale,
            options.parallel_scale, roughness);
  return velocity_of(knots, system.solve(), scene.mask);
}

/// The data choose the prior's strength: it is as rough as the flows that a stiff, coarse fit leaves
/// unexplained.
Array<Vec3> best_velocity(const Scene& scene, const Equations& equations, const FitOptions& options) {
  Array<Vec3> pilot =
      fit_velocity(scene, equations, options, kPilotSpacing * options.knot_spacing, kLeastRoughness);
  const double roughness = equations.missed_speed(pilot) /
                           (kRoughFlow * std::min(options.horizontal_speed, options.vertical_speed));
  if (roughness <= kLeastRoughness) return pilot;
  return fit_velocity(scene, equations, options, options.knot_spacing, std::min(roughness, 1.0));
}

/// One smooth velocity for the whole patch, from the induction equation, the Doppler velocity and a prior.
class Fit final : public Inversion {
 public:
  void complete(const Problem& problem, const InversionOptions& options, Solution& solution) const override {
    const double pixel = std::min(problem.patch().dy(), problem.patch().edge_dx(problem.patch().rows() / 2));
    const Scene scene(problem, solution.masks.corner,
                      6 + static_cast<int>(std::min(6 * options.fit.smoothing / pixel, 1e5)));
    Array<Vec3> velocity;
    if (!scene.mask.empty()) {
      const Equations equations(problem, scene, options.fit, options.pdfi.terms.doppler);
      if (equations.induction_count() < 16)
        solution.doubts.emplace_back(
            "has too few strong pixels side by side to fit a velocity to; use a larger patch, or lower "
            "pdfi.bmin");
      velocity = best_velocity(scene, equations, options.fit);
    }
    set_ideal_field(problem, scene, velocity, options, solution);
  }
};

}  // namespace

const Method& fit_method() {
  static constexpr Method kMethod{
      "fit", 1, {true, false, false}, [](const Patch& /*patch*/) -> std::unique_ptr<const Inversion> {
        return std::make_unique<Fit>();
      }};
  return kMethod;
}

}  // namespace poynting
