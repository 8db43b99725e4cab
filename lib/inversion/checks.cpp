#include "inversion/checks.hpp"

#include "base/angles.hpp"
#include "base/error.hpp"
#include "grid/masks.hpp"
#include "grid/operators.hpp"

namespace poynting {
namespace {

/// The solvers' own rounding, over a field's peak. Differences of a potential lose digits with the grid's
/// size.
double solver_noise(const Patch& patch) { return 1e-14 * std::max(patch.rows(), patch.cols()); }

double peak_of(const EdgeVector& e) { return std::max(peak(e.lon), peak(e.lat)); }

/// Refusing a right result would stop a user's work, so this leaves a wide margin.
void require_small(std::string_view identity, Residual residual) {
  constexpr double kMargin = 1000;
  if (residual.error > kMargin * residual.allowed) throw FaultyBuild(identity, residual.error);
}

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
  return compare(-radial_curl(patch, e), rate, 4 * edge_error / patch.narrowest() + rounding.rate);
}

std::array<Residual, 2> horizontal_faraday(const Patch& patch, const InductiveField& field,
                                           const FaceVector& rate, Rounding rounding) {
  const FaceVector driven = horizontal_faraday_rate(patch, field);
  const double bound = 2 * (rounding.er + solver_noise(patch) * peak(field.e.r)) / patch.narrowest() +
                       rounding.de_dr + solver_noise(patch) * peak_of(field.de_dr) + rounding.rate +
                       patch.curvature() * (rounding.e + patch.extent() * rounding.rate);
  return {compare(driven.lon, rate.lon, bound), compare(driven.lat, rate.lat, bound)};
}

void require_radial_faraday(const Patch& patch, const EdgeVector& e, const Field<Cell>& rate) {
  require_small("Faraday's law for Br", radial_faraday(patch, e, rate, {}));
}

void require_horizontal_faraday(const Patch& patch, const InductiveField& field, const FaceVector& rate) {
  // Each component has the rounding errors of the larger one.
  const Rounding rounding{.rate = solver_noise(patch) * std::max(peak(rate.lon), peak(rate.lat))};
  for (const Residual residual : horizontal_faraday(patch, field, rate, rounding))
    require_small("Faraday's law for the horizontal field", residual);
}

void require_poloidal(const Patch& patch, const Field<GhostedCell>& p, const Field<Cell>& br) {
  const double largest = peak(br);
  if (largest == 0) return;
  Field<Cell> residual = laplacian(patch, p);
  const double constant = residual(patch.rows() / 2, 0) + br(patch.rows() / 2, 0);
  residual.assign([&, constant](int j, int i) { return residual(j, i) + br(j, i) - constant; });
  require_small("Poisson's equation for the poloidal potential",
                {peak(residual) / largest, laplacian_rounding(patch)});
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
