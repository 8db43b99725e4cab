#include "grid/operators.hpp"

#include <array>

#include "grid/interpolate.hpp"
#include "support.hpp"

namespace poynting {
namespace {

template <class A, class B>
constexpr bool kAddable = requires(A a, B b) {
  a + b;
};
static_assert(kAddable<Field<ThetaEdge>, Field<ThetaEdge>>);
static_assert(!kAddable<Field<ThetaEdge>, Field<PhiEdge>>);
static_assert(!kAddable<EdgeVector, FaceVector>);

TEST(Operators, CurlOfGradientAndDivergenceOfCurlVanish) {
  for (const Patch& patch : many_patches()) {
    const auto corners = noise<Corner>(patch.cells(), 1);
    const auto cells = noise<GhostedCell>(patch.cells(), 2);
    const double tiny = 1e-14 * peak(laplacian(patch, cells));
    EXPECT_LT(peak(radial_curl(patch, gradient(patch, corners))), tiny);
    EXPECT_LT(peak(radial_curl(patch, gradient(patch, cells))), tiny);
    EXPECT_LT(peak(divergence(patch, curl_of_radial(patch, corners))), tiny);
    EXPECT_LT(peak(divergence(patch, curl_of_radial(patch, cells))), tiny);
    EXPECT_LT(misfit(-radial_curl(patch, curl_of_radial(patch, cells)), laplacian(patch, cells)), 1e-13);
    EXPECT_LT(misfit(-radial_curl(patch, curl_of_radial(patch, corners)), laplacian(patch, corners)), 1e-13);
  }
}

double harmonic(double lon, double lat) { return std::cos(2 * lon) * square(std::cos(lat)) * std::sin(lat); }

/// Against a spherical harmonic of degree 3 and its derivatives.
std::array<double, 6> errors_on(int n) {
  const Patch patch = wedge({n, n}, 15, 40, 50);
  const double r = kSolarRadius;
  const auto west = [&](double lon, double lat) {
    return -2 * std::sin(2 * lon) * std::cos(lat) * std::sin(lat) / r;
  };
  const auto north = [&](double lon, double lat) {
    return std::cos(2 * lon) * std::cos(lat) * (1 - 3 * square(std::sin(lat))) / r;
  };
  const auto corners = sampled<Corner>(patch, harmonic);
  const auto cells = sampled<GhostedCell>(patch, harmonic);
  return {misfit(gradient(patch, corners), {sampled<ThetaEdge>(patch, west), sampled<PhiEdge>(patch, north)}),
          misfit(gradient(patch, cells), {sampled<PhiEdge>(patch, west), sampled<ThetaEdge>(patch, north)}),
          misfit(curl_of_radial(patch, cells),
                 {sampled<ThetaEdge>(patch, north), -sampled<PhiEdge>(patch, west)}),
          misfit(laplacian(patch, corners), -12 / (r * r) * interior(corners)),
          misfit(laplacian(patch, cells), -12 / (r * r) * interior(cells)),
          misfit(to_cells(patch, corners), interior(cells))};
}

TEST(Operators, ConvergeAtSecondOrder) {
  const auto coarse = errors_on(30);
  const auto fine = errors_on(60);
  for (std::size_t k = 0; k < fine.size(); ++k) EXPECT_NEAR(coarse[k] / fine[k], 4, 0.3) << k;
}

}  // namespace
}  // namespace poynting
