#include "inversion/fit/equations.hpp"

#include "base/angles.hpp"
#include "grid/smooth.hpp"

namespace poynting {
namespace {

/// The variances are those of one pixel of this size in km, which is HMI's. Finer pixels share one's weight.
constexpr double kPixel = 364;
/// Flows finer than the knots leave errors that are alike over several pixels, so each counts for less.
constexpr double kInductionWeight = 0.3;
/// B_h is noisier than Br, and noise in a factor biases a fit toward zero. So it is first filtered over this
/// many times the smoothing length, in a way that leaves larger structure as it is.
constexpr double kHorizontalFilter = 1.5;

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

/// The variance of white noise, from how far each pixel of `where` lies from the mean of its neighbours.
template <class Values>
double noise_variance(const Bitmap& where, Values value) {
  std::vector<double> offsets;
  for (int j = 1; j < where.rows() - 1; ++j) {
    for (int i = 1; i < where.cols() - 1; ++i) {
      if (where(j, i) != 0)
        offsets.push_back(std::abs(
            value(j, i) - (value(j - 1, i) + value(j + 1, i) + value(j, i - 1) + value(j, i + 1)) / 4));
    }
  }
  if (offsets.empty()) return 0;
  const auto median = offsets.begin() + std::ssize(offsets) / 2;
  std::nth_element(offsets.begin(), median, offsets.end());
  return square(*median / 0.6745) / 1.25;
}

}  // namespace

Equations::Equations(const Problem& problem, const Scene& scene, const FitOptions& options, bool with_doppler)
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
  doppler_.assign([&](int j, int i) { return with_doppler && doppler_(j, i) != 0 && scene.mask(j, i) != 0; });
  reach_ = dilate(core, 3);
}

Eigen::Index Equations::of_span(const Knots& knots, int row, int col, NormalEquations::SpanRows& rows) const {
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

/// dBr/dt + div(V_h Br - V_r B_h) = 0
void Equations::induction(const Knots& knots, int j, int i, double* out) const {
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
void Equations::doppler(const Knots& knots, int j, int i, double* out) const {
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
  *out = -weight * approach(j, i);
}

double Equations::approach(int j, int i) const {
  const auto redshift = [&](const Snapshot& s) {
    return (*s.doppler)(scene_.window.row + j, scene_.window.col + i);
  };
  return -0.5e-3 * (redshift(problem_.mean.before) + redshift(problem_.mean.after));
}

double Equations::missed_speed(const Array<Vec3>& v) const {
  // The noise is only an estimate, so a misfit must exceed it by this factor to count.
  constexpr double kMargin = 1.2;
  const double pixels = 4 * kPi * square(options_.smoothing) / (scene_.dx(v.rows() / 2) * scene_.patch.dy());
  const double rate_noise =
      kMargin * noise_variance(induction_, std::cref(scene_.br_rate)) / std::max(pixels, 1.0);
  const double doppler_noise =
      kMargin * noise_variance(doppler_, [&](int j, int i) { return approach(j, i); });
  double rate_excess = 0;
  double sensitivity = 0;  // The squared dBr/dt that a flow of 1 km/s would make, on the scale of the knots.
  double doppler_excess = 0;
  double doppler_count = 0;
  for (int j = 0; j < v.rows(); ++j) {
    for (int i = 0; i < v.cols(); ++i) {
      if (induction_(j, i) != 0) {
        const Induction terms(scene_, b_, j, i);
        rate_excess += square(rate_(j, i) + dot(terms.value, v(j, i)) +
                              dot(terms.slope_across, v(j, i + 1) - v(j, i - 1)) / 2 +
                              dot(terms.slope_up, v(j + 1, i) - v(j - 1, i)) / 2) -
                       rate_noise;
        const Vec3 b{b_[0](j, i), b_[1](j, i), b_[2](j, i)};
        sensitivity += dot(terms.value, terms.value) + dot(b, b) / square(2 * options_.knot_spacing);
      }
      if (doppler_(j, i) == 0) continue;
      doppler_excess +=
          square(dot(problem_.mean.sight(scene_.window.row + j, scene_.window.col + i), v(j, i)) -
                 approach(j, i)) -
          doppler_noise;
      ++doppler_count;
    }
  }
  return std::sqrt(std::max(
      {0.0, sensitivity > 0 ? rate_excess / sensitivity : 0, doppler_excess / std::max(doppler_count, 1.0)}));
}

}  // namespace poynting
