#include "base/angles.hpp"
#include "grid/smooth.hpp"
#include "inversion/fit/normal_equations.hpp"
#include "inversion/velocity.hpp"

namespace poynting {
namespace {

/// The variances are those of one pixel of this size in km, which is HMI's. Finer pixels share one's weight.
constexpr double kPixel = 364;
/// Flows finer than the knots leave errors that are alike over several pixels, so each counts for less.
constexpr double kInductionWeight = 0.3;
/// B_h is noisier than Br, and noise in a factor biases a fit toward zero. So it is first filtered over this
/// many times the smoothing length, in a way that leaves larger structure as it is.
constexpr double kHorizontalFilter = 1.5;

/// The three components of V, and the flow along B.
enum Unknown { kLon, kLat, kRadial, kParallel };

/// A Gaussian mean over the pixels that have data.
class Smoother {
 public:
  Smoother(const Scene& scene, double km)
      : has_data_(scene.has_data),
        widths_{km / scene.dx(has_data_.rows() / 2), km / scene.patch.dy()},
        cover_(smoothed(make_array(has_data_.shape(), [&](int j, int i) { return has_data_(j, i); }),
                        widths_)) {}

  /// The share of the Gaussian that falls on data.
  const Image& cover() const { return cover_; }

  Image operator()(Image image) const {
    image.assign([&](int j, int i) { return has_data_(j, i) * image(j, i); });
    image = smoothed(image, widths_);
    image.assign([&](int j, int i) { return image(j, i) / std::max(cover_(j, i), 1e-9); });
    return image;
  }

  /// Tukey's twicing: what the first smoothing took away is smoothed too, and put back.
  Image twice(const Image& image) const {
    const Image once = (*this)(image);
    return (*this)(make_array(image.shape(), [&](int j, int i) { return 2 * image(j, i) - once(j, i); }));
  }

 private:
  const Bitmap& has_data_;
  Widths widths_;
  Image cover_;
};

/// The equations at the pixels of a scene, each over its standard deviation.
class Equations {
 public:
  Equations(const Problem& problem, const Scene& scene, const FitOptions& options, bool with_doppler)
      : problem_(problem), scene_(scene), options_(options) {
    const double dx = scene.dx(scene.mask.rows() / 2);
    const double dy = scene.patch.dy();
    area_ = std::min(dx * dy / square(kPixel), 1.0);
    // The smoothed equation changes little from one pixel to the next, so a few stand for all.
    const auto step = [&](double pixel) {
      return static_cast<int>(std::clamp(options.smoothing / pixel + 0.01, 1.0, 1e3));
    };
    const Shape stride{step(dy), step(dx)};
    samples_ = static_cast<double>(stride.size());

    const Smoother smooth(scene, options.smoothing);
    const Smoother filter(scene, kHorizontalFilter * options.smoothing);
    b_ = {smooth(filter.twice(scene.b[0])), smooth(filter.twice(scene.b[1])), smooth(scene.b[2])};
    rate_ = smooth(scene.br_rate);

    // Opening the mask drops the specks that noise has lifted over the threshold.
    const Bitmap core = erode(scene.mask, 1);
    induction_ = dilate(core, 3);
    induction_.assign([&](int j, int i) {
      const bool inner = std::min({j, i, core.rows() - 1 - j, core.cols() - 1 - i}) >= 2;
      return induction_(j, i) != 0 && inner && smooth.cover()(j, i) > 0.95 &&
             (scene.window.row + j) % stride.rows == 0 && (scene.window.col + i) % stride.cols == 0;
    });
    doppler_ = dilate(core, 2);
    doppler_.assign(
        [&](int j, int i) { return with_doppler && doppler_(j, i) != 0 && scene.mask(j, i) != 0; });
    reach_ = dilate(core, 3);
  }

  /// The pixels that may have an equation.
  const Bitmap& reach() const { return reach_; }
  std::ptrdiff_t induction_count() const { return std::count(induction_.begin(), induction_.end(), 1); }

  /// Fills the first columns of `rows`, and returns how many.
  Eigen::Index of_span(const Knots& knots, int row, int col, NormalEquations::SpanRows& rows) const {
    Eigen::Index count = 0;
    const auto next = [&] {
      if (count == rows.cols()) rows.conservativeResize(Eigen::NoChange, 2 * count + 64);
      return rows.col(count++).data();
    };
    for (int j = knots.up.starts[row]; j < knots.up.starts[row + 1]; ++j) {
      for (int i = knots.across.starts[col]; i < knots.across.starts[col + 1]; ++i) {
        if (induction_(j, i) != 0) induction(knots, j, i, next());
        if (doppler_(j, i) != 0) doppler(knots, j, i, next());
      }
    }
    return count;
  }

 private:
  /// dBr/dt + div(V_h Br - V_r B_h) = 0
  void induction(const Knots& knots, int j, int i, double* out) const {
    const Vec3 b{b_[0](j, i), b_[1](j, i), b_[2](j, i)};
    const double variance = 2 * square(options_.br_noise / problem_.seconds) +
                            square(options_.model_error / std::max(kPixel, scene_.patch.dy())) * dot(b, b);
    const double weight = std::sqrt(kInductionWeight * samples_ * area_ / variance);
    const Induction terms(scene_, b_, j, i);
    for (int k = 0; k < 16; ++k) {
      const double up = knots.up.values[j][k / 4];
      const double across = knots.across.values[i][k % 4];
      const Vec3 factors =
          weight * (up * across * terms.value + up * knots.across.slopes[i][k % 4] * terms.slope_across +
                    knots.up.slopes[j][k / 4] * across * terms.slope_up);
      out = std::copy_n(std::array{factors.x, factors.y, factors.z, 0.0}.data(), 4, out);
    }
    *out = weight * rate_(j, i);
  }

  /// l . V + s (l . B) / |B| + Vlos = 0
  void doppler(const Knots& knots, int j, int i, double* out) const {
    const int row = scene_.window.row + j;
    const int col = scene_.window.col + i;
    const Midpoint& mean = problem_.mean;
    const double weight = std::sqrt(area_) / options_.doppler_noise;
    const Vec3 sight = weight * mean.sight(row, col);
    const std::array factors{sight.x, sight.y, sight.z, dot(sight, unit(mean.b(row, col)))};
    for (int k = 0; k < 16; ++k) {
      for (const double factor : factors)
        *out++ = factor * knots.up.values[j][k / 4] * knots.across.values[i][k % 4];
    }
    *out = weight * 0.5e-3 * ((*mean.before.doppler)(row, col) + (*mean.after.doppler)(row, col));
  }

  const Problem& problem_;
  const Scene& scene_;
  const FitOptions& options_;
  double area_;
  double samples_;
  std::array<Image, 3> b_;
  Image rate_;
  Bitmap induction_;
  Bitmap doppler_;
  Bitmap reach_;
};

/// A field of this rms, with equal power in each octave between two lengths. With equal lengths it is a
/// Matern field.
void add_prior(NormalEquations& system, Unknown field, double rms, double spacing, double inner,
               double outer) {
  const double a = square(spacing / outer);
  const double b = square(spacing / inner);
  const double variance = (std::abs(b - a) < 1e-9 * a ? 1 / a : std::log(b / a) / (b - a)) / (4 * kPi);
  system.add_prior(field, a, b, variance / square(rms));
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

Array<Vec3> fit_velocity(const Scene& scene, const Equations& equations, const FitOptions& options) {
  const double dx = scene.dx(scene.mask.rows() / 2);
  const double spacing = std::max({options.knot_spacing, 2 * dx, 2 * scene.patch.dy()});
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
              options.inner_scale, options.outer_scale);
  add_prior(system, kParallel, options.parallel_speed, spacing, options.parallel_scale,
            options.parallel_scale);
  return velocity_of(knots, system.solve(), scene.mask);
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
      velocity = fit_velocity(scene, equations, options.fit);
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
