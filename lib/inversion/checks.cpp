#include "inversion/checks.hpp"

#include "base/angles.hpp"
#include "grid/masks.hpp"
#include "grid/operators.hpp"

namespace poynting {
namespace {

/// The solvers' own rounding, over a field's peak. Differences of a potential lose digits with the grid's
/// size.
double solver_noise(const Patch& patch) { return 1e-14 * std::max(patch.rows(), patch.cols()); }

double narrowest(const Patch& patch) {
  return std::min({patch.dy(), patch.cell_dx(0), patch.cell_dx(patch.rows() - 1)});
}

double peak_of(const EdgeVector& e) { return std::max(peak(e.lon), peak(e.lat)); }

}  // namespace

Residual compare(const Image& found, const Image& expected, double rounding) {
  std::vector<double> differences(found.cols());
  std::vector<double> errors(found.rows());
  for (int j = 0; j < found.rows(); ++j) {
    std::transform(found.row(j), found.row(j + 1), expected.row(j), differences.begin(), std::minus<>());
    errors[j] = peak(differences);
  }
  const double error = peak(errors);
  const double largest = peak(expected);
  const double scale = largest > 0 ? largest : 1;
  return {error / scale, rounding / scale + 1e-12};
}

Residual radial_faraday(const Patch& patch, const EdgeVector& e, const Field<Cell>& rate, Rounding rounding) {
  const double edge_error = rounding.e + solver_noise(patch) * peak_of(e);
  return compare(-radial_curl(patch, e), rate, 4 * edge_error / narrowest(patch) + rounding.rate);
}

std::array<Residual, 2> horizontal_faraday(const Patch& patch, const InductiveField& field,
                                           const FaceVector& rate, Rounding rounding) {
  const FaceVector driven = horizontal_faraday_rate(patch, field);
  const double extent = std::max(patch.rows() * patch.dy(), patch.cols() * patch.equator_dx());
  const double bound = 2 * (rounding.er + solver_noise(patch) * peak(field.e.r)) / narrowest(patch) +
                       rounding.de_dr + solver_noise(patch) * peak_of(field.de_dr) + rounding.rate +
                       patch.curvature() * (rounding.e + extent * rounding.rate);
  return {compare(driven.lon, rate.lon, bound), compare(driven.lat, rate.lat, bound)};
}

AngleDistribution angles_between(const ElectricField& e, const MagneticField& b, const Mask<Corner>& mask) {
  AngleDistribution result;
  std::vector<double> offsets;
  for (int j = 1; j < mask.rows() - 1; ++j) {
    for_each_run(mask, j, [&](int first, int end) {
      for (int i = std::max(first, 1); i < std::min(end, mask.cols() - 1); ++i) {
        const Vec3 electric = at_corner(e, j, i);
        const Vec3 magnetic = at_corner(b, j, i);
        const double sizes = length(electric) * length(magnetic);
        if (std::isnormal(sizes)) offsets.push_back(dot(electric, magnetic) / sizes);
      }
    });
  }
  // In a loop of its own, so that it need not wait for the roots.
  for (double& value : offsets) {
    const double angle = std::acos(std::clamp(value, -1.0, 1.0)) / kDegree;
    ++result.histogram[std::min(static_cast<int>(angle / 10), AngleDistribution::kBins - 1)];
    value = std::abs(angle - 90);
  }
  result.count = static_cast<int>(offsets.size());
  if (offsets.empty()) return result;
  auto rest = offsets.begin();  // No value before it is larger than any from it on.
  const auto percentile = [&](std::ptrdiff_t percent) {
    const auto place = offsets.begin() + std::ssize(offsets) * percent / 100;
    std::nth_element(std::exchange(rest, place), place, offsets.end());
    return *place;
  };
  result.median_off = percentile(50);
  result.ninetieth_off = percentile(90);
  return result;
}

}  // namespace poynting
