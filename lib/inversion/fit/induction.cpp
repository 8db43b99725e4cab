#include "inversion/fit/induction.hpp"

#include "base/angles.hpp"
#include "base/limits.hpp"
#include "grid/smooth.hpp"

namespace poynting::fit {
namespace {

/// A Gaussian mean over the pixels that have data.
class Smoother {
 public:
  Smoother(const Scene& scene, double km)
      : has_data_(scene.has_data),
        widths_{km / scene.dx(has_data_.rows() / 2), km / scene.patch.dy()},
        cover_(smoothed(make_array(has_data_.shape(), [&](int j, int i) { return has_data_(j, i); }),
                        widths_)) {}

  Widths widths() const { return widths_; }
  /// The share of the Gaussian that falls on data.
  const Image& cover() const { return cover_; }

  Image operator()(Image image) const {
    image.assign([&](int j, int i) { return has_data_(j, i) * image(j, i); });
    image = smoothed(image, widths_);
    image.assign([&](int j, int i) { return cover_(j, i) > 0 ? image(j, i) / cover_(j, i) : 0; });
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

}  // namespace

/// div(V_h Br - V_r B_h) = -dBr/dt
InductionEquations induction_equations(const Scene& scene, const Bitmap& where, double smoothing,
                                       double seconds) {
  const Smoother smooth(scene, smoothing);
  const Smoother filter(scene, kFilterWidth * smoothing);
  const std::array<Image, 3> field{smooth(filter.twice(scene.b[0])), smooth(filter.twice(scene.b[1])),
                                   smooth(scene.b[2])};
  const Image rate = smooth(scene.br_rate);
  const Widths widths = smooth.widths();
  const auto step = [](double width) {
    constexpr double kSlack = 0.01;  // Keeps a whole number of pixels from rounding down.
    return static_cast<int>(std::clamp<double>(kStride * width + kSlack, 1, limits::kAxisLength));
  };
  const Shape stride{step(widths.up), step(widths.across)};
  // The number of pixels that the smoothing averages white noise over.
  const auto averaged = [](double width) { return std::max(2 * std::sqrt(kPi) * width, 1.0); };
  const double pixels = averaged(widths.up) * averaged(widths.across);

  Equations equations;
  for (int j = 2; j < where.rows() - 2; ++j) {
    if ((scene.offset.rows + j) % stride.rows != 0) continue;
    for (int i = 2; i < where.cols() - 2; ++i) {
      if ((scene.offset.cols + i) % stride.cols != 0 || where(j, i) == 0 ||
          smooth.cover()(j, i) < kLeastCover)
        continue;
      const auto [v, across, up] = Induction(scene, field, kFourthOrder, j, i);
      Equation equation{j, i, -rate(j, i), {v.x, v.y, v.z}, across, up, {v.x, v.y, v.z}};
      const Vec3 here{field[0](j, i), field[1](j, i), field[2](j, i)};
      equation.noise_of(Size::BrNoise) = 2 / (square(seconds) * pixels);
      equation.noise_of(Size::FineFlow) =
          dot(here, here) / (square(std::max(smoothing, scene.patch.dy())) * pixels);
      equations.push_back(equation);
    }
  }
  const double correlation = std::exp(-static_cast<double>(stride.size()) / (4 * widths.up * widths.across));
  return {std::move(equations),
          {stride, correlation, std::max(pixels / static_cast<double>(stride.size()), 1.0)}};
}

}  // namespace poynting::fit
