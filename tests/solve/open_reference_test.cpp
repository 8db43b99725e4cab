#include "solve/open_reference.hpp"

#include "budget/flux_maps.hpp"
#include "grid/interpolate.hpp"
#include "support.hpp"

namespace poynting {
namespace {

using PlaneField = std::function<Vec3(double x, double y)>;

/// Samples a function of the km from the patch's centre.
template <class Where>
Field<Where> on_plane(const Patch& patch, const std::function<double(double, double)>& f) {
  return make_field<Where>(patch.cells(), [&](int j, int i) {
    return f((i + 0.5 * (1 - Where::kExtra.cols - patch.cols())) * patch.equator_dx(),
             (j + 0.5 * (1 - Where::kExtra.rows - patch.rows())) * patch.dy());
  });
}

/// The field `b` carried by the flow `v`, with cE = -V x B.
Solution carried(const Patch& patch, const PlaneField& b, const PlaneField& v) {
  const auto e = [&](double x, double y) { return cross(b(x, y), v(x, y)); };
  Solution solution;
  solution.before =
      solution.after = {{on_plane<PhiEdge>(patch, [&](double x, double y) { return b(x, y).x; }),
                         on_plane<ThetaEdge>(patch, [&](double x, double y) { return b(x, y).y; })},
                        on_plane<Cell>(patch, [&](double x, double y) { return b(x, y).z; })};
  solution.e.h = {on_plane<ThetaEdge>(patch, [&](double x, double y) { return e(x, y).x; }),
                  on_plane<PhiEdge>(patch, [&](double x, double y) { return e(x, y).y; })};
  solution.masks.cell = Mask<Cell>(patch.cells(), 1);
  const Decomposition decomposition(patch);
  solution.fluxes = surface_fluxes(decomposition, solution.e.h, solution.before, solution.masks.cell,
                                   BoundaryField::FluxImbalance);
  solution.parts = flux_parts(decomposition, solution.e.h, solution.before, solution.masks.cell,
                              BoundaryField::FluxImbalance, solution.fluxes);
  return solution;
}

RateTotals whole_totals(const Patch& patch, const Solution& solution) {
  return FluxMaps(patch, solution).totals(solution.masks.cell);
}

constexpr double kSpotWidth = 3000;
constexpr double kSpotFlux = 2000 * kPi * square(kSpotWidth * kCmPerKm);
constexpr double kTurnRate = 1e-5;

Vec3 gaussian_spot(double x, double y) {
  return {0, 0, 2000 * std::exp(-(x * x + y * y) / square(kSpotWidth))};
}

// Berger (1984): a tube that turns counterclockwise at the rate w gains -w flux^2 / 2 pi.
TEST(OpenHelicity, OfATurningSpotIsTheSameWhereverTheWallsAre) {
  for (const Shape cells : {Shape{110, 90}, Shape{301, 127}}) {
    const Patch patch = Patch::cartesian(cells, 300, 250);
    const auto totals =
        whole_totals(patch, carried(
                                patch, [](double x, double y) { return gaussian_spot(x - 2000, y); },
                                [](double x, double y) {
                                  return kTurnRate * Vec3{-y, x - 2000, 0};
                                }));
    const double expected = -kTurnRate * square(kSpotFlux) / (2 * kPi);
    EXPECT_NEAR(totals.at(&totals::kOpenHelicity) / expected, 1, 0.005);
    EXPECT_NEAR(totals.at(&totals::kOpenShear) / expected, 1, 0.005);
    EXPECT_NEAR(totals.at(&totals::kOpenTheta) / totals.at(&totals::kOpenHelicity), 1, 1e-9);
  }
}

// Two tubes that orbit without turning gain -w flux1 flux2 / pi, and G_theta gives half of it to each.
TEST(OpenHelicity, OfTwoOrbitingSpotsIsTheirMutualHelicity) {
  const Patch patch = Patch::cartesian({100, 200}, 300, 300);
  constexpr double kOrbit = 13000;
  const Solution solution = carried(
      patch,
      [](double x, double y) { return gaussian_spot(x - kOrbit, y) - 0.5 * gaussian_spot(x + kOrbit, y); },
      [](double x, double /*y*/) {
        return Vec3{0, std::copysign(kTurnRate * kOrbit, x), 0};
      });
  const double expected = 0.5 * kTurnRate * square(kSpotFlux) / kPi;
  const FluxMaps maps(patch, solution);
  EXPECT_NEAR(maps.totals(solution.masks.cell).at(&totals::kOpenHelicity) / expected, 1, 1e-3);
  const auto west = make_field<Cell, std::uint8_t>(patch.cells(), [](int /*j*/, int i) { return i >= 100; });
  EXPECT_NEAR(maps.totals(west).at(&totals::kOpenTheta) / expected, 0.5, 1e-3);
}

Vec3 buried_dipole(double x, double y) {
  const Vec3 r{x, y, 4000};
  const Vec3 moment{8e13, 3e13, 2e13};
  return std::pow(length(r), -3) * (3 * dot(moment, r) / dot(r, r) * r - moment);
}

TEST(FreeEnergy, OfARisingDipoleIsZero) {
  const Patch patch = Patch::cartesian({260, 220}, 360, 300);
  const auto totals = whole_totals(patch, carried(patch, buried_dipole, [](double, double) {
                                     return Vec3{0, 0, 0.3};
                                   }));
  EXPECT_GT(totals.at(&totals::kEnergy), 1e26);
  EXPECT_LT(std::abs(totals.at(&totals::kFreeEnergy)), 0.005 * totals.at(&totals::kEnergy));
}

// The twist has no part in the potential field, so all the work against it is free: -w int(r B_phi Br) / 4
// pi.
TEST(FreeEnergy, OfATwistedSpotThatTurnsIsTheWorkAgainstItsTwist) {
  const Patch patch = Patch::cartesian({100, 100}, 250, 250);
  const auto twisted = [](double x, double y) {
    return gaussian_spot(x, y).z * Vec3{y / kSpotWidth, -x / kSpotWidth, 1};
  };
  const auto totals = whole_totals(patch, carried(patch, twisted, [](double x, double y) {
                                     return kTurnRate * Vec3{-y, x, 0};
                                   }));
  EXPECT_NEAR(
      totals.at(&totals::kFreeEnergy) / (kTurnRate * square(2000) * std::pow(kSpotWidth * kCmPerKm, 3) / 16),
      1, 1e-3);
}

// The field of a buried charge falls off so slowly that any image of the patch would show.
TEST(OpenPotentialField, FarFromASpotIsThatOfItsFlux) {
  const Patch patch = Patch::cartesian({90, 400}, 300, 300);
  const FaceVector b = open_potential_field(
      patch, on_plane<Cell>(patch, [](double x, double y) { return gaussian_spot(x + 45000, y).z; }));
  EXPECT_NEAR(b.lon(45, 400) / (kSpotFlux / (2 * kPi * square(105000 * kCmPerKm))), 1, 2e-3);
}

/// Berger and Field's sum over pairs of cells, with the Green's function of a sphere, -ln(1 - cos) / 4 pi.
double helicity_on_sphere(const Patch& patch, const Field<Cell>& br, const EdgeVector& e) {
  const double dlon = patch.equator_dx() * patch.curvature();
  double sum = 0;
  for (int j = 0; j < patch.rows(); ++j) {
    for (int k = 0; k < patch.rows(); ++k) {
      const double lat = patch.latitude(j + 0.5);
      const double other = patch.latitude(k + 0.5);
      for (int step = 1 - patch.cols(); step < patch.cols(); ++step) {
        if (j == k && step == 0) continue;
        // The unit vector to the other cell, in (lon, lat, r) of this one.
        const Vec3 to{
            std::cos(other) * std::sin(step * dlon),
            std::sin(other) * std::cos(lat) - std::cos(other) * std::sin(lat) * std::cos(step * dlon),
            std::sin(other) * std::sin(lat) + std::cos(other) * std::cos(lat) * std::cos(step * dlon)};
        const double weight = patch.cell_area(j) * patch.cell_area(k) / (4 * kPi * kSolarRadius * (1 - to.z));
        for (int i = std::max(0, -step); i < std::min(patch.cols(), patch.cols() - step); ++i)
          sum -= 2 * weight * br(k, i + step) * (at_cell(e.lon, j, i) * to.x + at_cell(e.lat, j, i) * to.y);
      }
    }
  }
  return square(square(kCmPerKm)) * sum;
}

TEST(OpenHelicity, AgreesWithADirectSumOnTheSphere) {
  for (const double south : {-5.0, 15.0, -40.0}) {
    const Patch patch = wedge({90, 150}, south, 10, 18);
    const auto large = [](double x, double y) { return gaussian_spot(x / 5, y / 5); };
    const Solution solution = carried(
        patch,
        [&](double x, double y) { return large(x - 50000, y - 15000) - 0.7 * large(x + 45000, y + 20000); },
        [](double x, double y) {
          return kTurnRate * Vec3{-y, x + 0.3 * y, 0};
        });
    // The spots' own and mutual helicities nearly cancel, so the scale is what they gain on their own.
    const double own = kTurnRate * square(25 * kSpotFlux) * (1 + square(0.7)) / (2 * kPi);
    EXPECT_NEAR(whole_totals(patch, solution).at(&totals::kOpenHelicity) / own,
                helicity_on_sphere(patch, solution.before.r, solution.e.h) / own, 0.01)
        << south;
  }
}

}  // namespace
}  // namespace poynting
