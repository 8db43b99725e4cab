#include "base/angles.hpp"
#include "base/noise.hpp"
#include "budget/flux_maps.hpp"
#include "grid/interpolate.hpp"
#include "solve/open_reference.hpp"
#include "support.hpp"

namespace poynting {
namespace {

double rate_named(const RateTotals& rates, std::string_view name) {
  for (const auto& [total, rate] : rates) {
    if (total->name == name) return rate;
  }
  return NAN;
}

template <class Where>
Field<Where> noise_field(Shape cells, double size, int key) {
  return make_field<Where>(cells, [&](int j, int i) { return size * gaussian_noise(key, j * 1000 + i); });
}

Solution with_fields(MagneticField b, ElectricField e, Mask<Cell> mask) {
  Solution solution;
  solution.fluxes.energy = solution.fluxes.helicity = Field<Cell>(mask.cells(), 0);
  solution.before = solution.after = std::move(b);
  solution.e = std::move(e);
  solution.masks.cell = std::move(mask);
  return solution;
}

struct Footpoint {
  Vec3 place;
  double weight;
  Vec3 u;
};

double double_sum(const std::vector<Footpoint>& points, double area) {
  double sum = 0;
  for (const Footpoint& a : points) {
    for (const Footpoint& b : points) {
      const Vec3 r = a.place - b.place;
      if (&a != &b) sum += a.weight * b.weight * cross(r, a.u - b.u).z / dot(r, r);
    }
  }
  return -sum * square(area) / (2 * kPi);
}

TEST(Winding, IsTheSumOverAllPairsOfCells) {
  const Shape cells{23, 31};
  const Patch patch = Patch::cartesian(cells, 360, 300);
  const Solution solution =
      with_fields({{noise_field<PhiEdge>(cells, 400, 1), noise_field<ThetaEdge>(cells, 400, 2)},
                   noise_field<Cell>(cells, 200, 3)},
                  {{noise_field<ThetaEdge>(cells, 90, 4), noise_field<PhiEdge>(cells, 90, 5)},
                   noise_field<Corner>(cells, 90, 6)},
                  make_field<Cell, std::uint8_t>(
                      cells, [](int j, int i) { return j > 2 && i < 27 && (i + j) % 7 != 0; }));
  const auto& [h, br] = solution.before;
  const auto& [e_h, e_r] = solution.e;
  const FaceVector potential = open_potential_field(patch, br);
  std::array<std::vector<Footpoint>, 3> points;
  for (int j = 0; j < cells.rows; ++j) {
    for (int i = 0; i < cells.cols; ++i) {
      if (solution.masks.cell(j, i) == 0) continue;
      const Vec3 place{360.0 * i, 300.0 * j, 0};
      const Vec3 b{at_cell(h.lon, j, i), at_cell(h.lat, j, i), br(j, i)};
      const Vec3 e{at_cell(e_h.lon, j, i), at_cell(e_h.lat, j, i),
                   (e_r(j, i) + e_r(j + 1, i) + e_r(j, i + 1) + e_r(j + 1, i + 1)) / 4};
      const Vec3 v = 1 / dot(b, b) * cross(e, b);
      const Vec3 current =
          v - v.z / b.z * (b - Vec3{at_cell(potential.lon, j, i), at_cell(potential.lat, j, i), 0});
      const double sign = b.z >= 50 ? 1 : b.z <= -50 ? -1 : 0;
      points[0].push_back({place, sign, {e.y / b.z, -e.x / b.z, 0}});
      points[1].push_back({place, sign, current});
      points[2].push_back({place, b.z * square(kCmPerKm), current});
    }
  }
  const RateTotals rates = FluxMaps(patch, solution, 50).totals(Mask<Cell>(cells, 1));
  int k = 0;
  for (const char* name : {"winding", "winding_current", "helicity_current"})
    EXPECT_NEAR(rate_named(rates, name) / double_sum(points[k++], 360 * 300), 1, 1e-9) << name;
}

// Each pair of points of a disc that turns at the rate w winds at that rate, so the sum is -w area^2 / 2 pi.
TEST(Winding, OfATurningDiscDependsOnItsAreaAlone) {
  constexpr double kRate = 1e-5;
  constexpr double kRadius = 12000;
  const Shape cells{90, 100};
  const Patch patch = Patch::cartesian(cells, 300, 300);
  const auto x = [](double i) { return 300 * (i - 47); };
  const auto y = [](double j) { return 300 * (j - 44); };
  for (const double br : {900.0, -120.0}) {
    const Solution solution = with_fields(
        {{Field<PhiEdge>(cells, 0), Field<ThetaEdge>(cells, 0)}, Field<Cell>(cells, br)},
        {{make_field<ThetaEdge>(cells, [&](int /*j*/, int i) { return -br * kRate * x(i + 0.5); }),
          make_field<PhiEdge>(cells, [&](int j, int /*i*/) { return -br * kRate * y(j + 0.5); })},
         Field<Corner>(cells, 0)},
        make_field<Cell, std::uint8_t>(
            cells, [&](int j, int i) { return std::hypot(x(i + 0.5), y(j + 0.5)) < kRadius; }));
    const auto winding = [&](std::optional<double> cut) {
      return rate_named(FluxMaps(patch, solution, cut).totals(solution.masks.cell), "winding");
    };
    EXPECT_NEAR(winding(50) / (-kRate * square(kPi * square(kRadius)) / (2 * kPi)), 1, 0.005);
    EXPECT_EQ(winding(1000), 0);
    EXPECT_TRUE(std::isnan(winding({})));
  }
}

}  // namespace
}  // namespace poynting
