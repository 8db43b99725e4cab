#include "clean/change.hpp"

#include <Eigen/Cholesky>

#include "base/statistics.hpp"

namespace poynting {
namespace {

constexpr int kBin = 3;
/// In G, after the smoothing. HMI's noise across the line of sight reads as about 100 G.
constexpr double kStrongAlong = 150;
constexpr double kStrongAcross = 200;
constexpr int kFewestBins = 20;
/// One patch of wrong azimuths covers up to 25 bins, and must not seem to turn the whole field.
constexpr int kFewestBinsForTurning = 150;

/// By the weights 1, 2, 1 each way. The outermost bins become NaN.
Image blurred(const Image& bins) {
  return make_array(bins.shape(), [&](int j, int i) -> double {
    if (j == 0 || i == 0 || j + 1 == bins.rows() || i + 1 == bins.cols()) return NAN;
    const auto row = [&](int n) { return bins(n, i - 1) + 2 * bins(n, i) + bins(n, i + 1); };
    return (row(j - 1) + 2 * row(j) + row(j + 1)) / 16;
  });
}

/// A median, so that a flare or an emerging spot does not count as a change of the whole patch.
double median_growth(const Image& first, const Image& second, double strong) {
  constexpr double kNoise = 10;
  std::vector<double> ratios;
  for (std::size_t k = 0; k < first.size(); ++k) {
    const double a = std::abs(first.data()[k]);
    const double b = std::abs(second.data()[k]);
    if (!std::isnan(a + b) && std::max(a, b) > strong)
      ratios.push_back(std::max(b, kNoise) / std::max(a, kNoise));
  }
  return std::ssize(ratios) < kFewestBins ? 0 : std::log(median(std::move(ratios)));
}

double turning_between(const Thumbnail& first, const Thumbnail& second) {
  double product = 0;
  double first_power = 0;
  double second_power = 0;
  int count = 0;
  for (std::size_t k = 0; k < first.across.size(); ++k) {
    if (!(first.across.data()[k] > kStrongAcross && second.across.data()[k] > kStrongAcross)) continue;
    const Vec3 a{first.across_lon.data()[k], first.across_lat.data()[k], 0};
    const Vec3 b{second.across_lon.data()[k], second.across_lat.data()[k], 0};
    product += dot(a, b);
    first_power += dot(a, a);
    second_power += dot(b, b);
    ++count;
  }
  return count < kFewestBinsForTurning ? 0
                                       : finite_or_zero(1 - product / std::sqrt(first_power * second_power));
}

/// Fits second = g (first - shift . grad(first)), which holds for shifts of a few pixels. Larger ones show as
/// a mismatch.
std::optional<Change> fit_pattern(const Image& first, const Image& second) {
  Eigen::Matrix3d normal = Eigen::Matrix3d::Zero();
  Eigen::Vector3d projection = Eigen::Vector3d::Zero();
  double power = 0;
  int count = 0;
  for (int j = 1; j + 1 < first.rows(); ++j) {
    for (int i = 1; i + 1 < first.cols(); ++i) {
      const double later = second(j, i);
      if (!(std::max(std::abs(first(j, i)), std::abs(later)) > kStrongAlong)) continue;
      const Eigen::Vector3d terms(first(j, i), (first(j, i - 1) - first(j, i + 1)) / (2 * kBin),
                                  (first(j - 1, i) - first(j + 1, i)) / (2 * kBin));
      if (std::isnan(terms.sum() + later)) continue;
      normal += terms * terms.transpose();
      projection += later * terms;
      power += later * later;
      ++count;
    }
  }
  if (count < kFewestBins) return {};
  // Along a direction in which the field does not vary, no shift can be seen.
  normal.diagonal().tail<2>().array() += 1e-5 * normal(0, 0);
  const Eigen::Vector3d fitted = normal.ldlt().solve(projection);
  const double correlation =
      std::copysign(std::sqrt(std::max(fitted.dot(projection), 0.0) / power), fitted[0]);
  return Change{.shift_lon = finite_or_zero(fitted[1] / fitted[0]),
                .shift_lat = finite_or_zero(fitted[2] / fitted[0]),
                .mismatch = 1 - finite_or_zero(correlation)};
}

}  // namespace

Thumbnail::Thumbnail(const Snapshot& snapshot) {
  const Shape shape{snapshot.b->r.rows() / kBin, snapshot.b->r.cols() / kBin};
  along = across = across_lon = across_lat = Image(shape);
  for_each_row(shape.rows, [&](int row) {
    for (int col = 0; col < shape.cols; ++col) {
      const Vec3 sight =
          snapshot.sight ? unit(at(*snapshot.sight, kBin * row + 1, kBin * col + 1)) : Vec3{0, 0, 1};
      Vec3 sum;
      double squares = 0;
      for (int j = kBin * row; j < kBin * (row + 1); ++j) {
        for (int i = kBin * col; i < kBin * (col + 1); ++i) {
          const Vec3 b = at(*snapshot.b, j, i);
          sum = sum + b;
          squares += has_data(snapshot, j, i) ? dot(b, b) - dot(b, sight) * dot(b, sight) : NAN;
        }
      }
      const Vec3 mean = (1.0 / (kBin * kBin) + 0 * squares) * sum;
      along(row, col) = dot(mean, sight);
      across(row, col) = std::sqrt(std::abs(squares)) / kBin;
      across_lon(row, col) = mean.x - dot(mean, sight) * sight.x;
      across_lat(row, col) = mean.y - dot(mean, sight) * sight.y;
    }
  });
  for (Image* image : {&along, &across, &across_lon, &across_lat}) *image = blurred(*image);
}

std::optional<Change> change_between(const Thumbnail& first, const Thumbnail& second, PixelShift box,
                                     double seconds) {
  if (std::min({first.along.rows(), first.along.cols(), second.along.rows(), second.along.cols()}) < 5)
    return {};
  if (box != PixelShift{} || second.along.shape() != first.along.shape()) {
    Thumbnail moved = second;
    for (Image* image : {&moved.along, &moved.across, &moved.across_lon, &moved.across_lat})
      *image = shifted(*image, first.along.shape(), {box.rows / kBin, box.cols / kBin});
    return change_between(first, moved, {}, seconds);
  }
  std::optional<Change> change = fit_pattern(first.along, second.along);
  if (!change) return {};
  change->seconds = seconds;
  change->along = median_growth(first.along, second.along, kStrongAlong);
  change->across = median_growth(first.across, second.across, kStrongAcross);
  change->turning = turning_between(first, second);
  return change;
}

}  // namespace poynting
