#include "base/error.hpp"
#include "grid/operators.hpp"
#include "inversion/scenes.hpp"

namespace poynting {
namespace {

const Method* named(std::string_view name) {
  return *std::find_if(methods().begin(), methods().end(),
                       [&](const Method* method) { return method->name == name; });
}

TEST(Methods, AllObeyFaradaysLawOnAnyGrid) {
  for (const Patch& patch : many_patches()) {
    for (const Method* method : methods()) {
      for (const BoundaryField boundary : {BoundaryField::FluxImbalance, BoundaryField::Zero}) {
        const Solution s =
            Inverter(patch).solve(random_snapshot(patch.cells(), 10), random_snapshot(patch.cells(), 30), 720,
                                  {{.terms = {}, .boundary = boundary}, method});
        const Field<Cell> rate = masked(1 / 720.0 * (s.after.r - s.before.r), s.masks.cell);
        // The methods that find a velocity also drive a fringe around the mask.
        const Mask<Cell> judged =
            method->finds == Method::Finds::Field ? Mask<Cell>(patch.cells(), 1) : s.masks.cell;
        EXPECT_LT(misfit(masked(-radial_curl(patch, s.e.h), judged),
                         masked(boundary == BoundaryField::Zero ? without_mean(patch, rate) : rate, judged)),
                  1e-9)
            << method->name;
      }
    }
  }
}

TEST(Methods, ThreadsChangeNoBit) {
  Rings r;
  r.rings.stir({}, 1, 360);
  for (const Method* method : methods()) {
    const Solution alone = r.invert({.method = method});
    const ThreadPool pool(3);
    EXPECT_EQ(r.invert({.method = method}).e.h.lon, alone.e.h.lon) << method->name;
  }
}

TEST(Fit, FindsARigidFlow) {
  const Rings r;
  const Solution s = r.invert({.method = named("fit"), .faraday = false});
  EXPECT_LT(misfit(s.e.r, masked(r.rings.electric_field(360, r.padding).r, s.masks.corner)), 0.1);
  EXPECT_TRUE(s.warnings.empty());
}

/// dBr/dt is made by the product rule, with the derivative of Schuck (2008) for B. The window's model is then
/// exact.
TEST(Dave4vm, RecoversAnAffineFlowToRounding) {
  const Patch patch = Patch::cartesian({70, 80}, 300, 400);
  const auto b = [](double y, double x) {
    return Vec3{
        500 + x * x * y / 90 + x * x * x / 170, 300 - y * y * y / 180 + x * y * y / 70,
        400 + 300 * std::sin(x + 0.8 * y) + x * x * x / 150 - x * y * y / 60 + y * y * y / 130 + x * y};
  };
  const auto v = [](double y, double x) { return Vec3{0.1 + y / 500, x / 400 - y / 900, 0.2 - x / 700}; };
  const auto rate = [&](double y, double x) {
    const auto slope = [](auto f) { return 0.74038 * (f(1) - f(-1)) - 0.12019 * (f(2) - f(-2)); };
    const auto flux = [](Vec3 field, Vec3 flow) { return field.z * flow - flow.z * field; };
    return -slope([&](int k) { return flux(b(y, x + k), v(y, x)).x + flux(b(y, x), v(y, x + k)).x; }) / 300 -
           slope([&](int k) { return flux(b(y + k, x), v(y, x)).y + flux(b(y, x), v(y + k, x)).y; }) / 400;
  };
  const auto at_time = [&](double seconds) {
    const auto field = [&](int j, int i) { return b(j, i) + Vec3{0, 0, seconds * rate(j, i)}; };
    return Snapshot{share(make_corner_vector(patch.cells(), field)), nullptr, nullptr, nullptr, nullptr};
  };
  const Solution s =
      Inverter(patch).solve(at_time(-50), at_time(50), 100, {.method = named("dave4vm"), .faraday = false});
  const auto expected =
      make_field<Corner>(patch.cells(), [&](int j, int i) { return cross(b(j, i), v(j, i)).z; });
  const Window inner{12, 12, {45, 55}};
  EXPECT_LT(misfit(crop(s.e.r, inner), crop(expected, inner)), 1e-4);
}

TEST(Fit, ASolveThatFailsIsAnErrorAndNoNumber) {
  const Patch patch = Patch::cartesian({30, 30}, 360, 360);
  Snapshot wild = random_snapshot(patch.cells(), 1);
  wild.doppler = share(1e300 * noise<Corner>(patch.cells(), 2));
  EXPECT_THROW(Inverter(patch).solve(wild, wild, 720, {{.terms = {}, .bmin = 0}, named("fit")}), DataError);
}

TEST(Stirring, IsAnIdealSolution) {
  Rings r;
  r.rings.stir({}, 5, 0);
  const MagneticField rate = 1 / 20.0 * (r.rings.magnetic_field(710, {}) - r.rings.magnetic_field(690, {}));
  // The misfit is that of second-order differences on waves down to six pixels long.
  EXPECT_LT(misfit(-radial_curl(r.inner, r.rings.electric_field(700, {}).h), rate.r), 0.15);
  EXPECT_THROW(r.rings.observe(1e5), DataError);
}

TEST(Parts, ADriftingSpotHasNoThetaFlux) {
  const Patch patch = Patch::cartesian({120, 120}, 360, 360);
  const auto spot = [](double y, double x) {
    return 1000 * std::exp(-(square(x - 60) + square(y - 60)) / 25);
  };
  const MagneticField b{
      {Field<PhiEdge>(patch.cells(), 0), Field<ThetaEdge>(patch.cells(), 0)},
      make_field<Cell>(patch.cells(), [&](int j, int i) { return spot(j + 0.5, i + 0.5); })};
  const EdgeVector e{
      Field<ThetaEdge>(patch.cells(), 0),
      make_field<PhiEdge>(patch.cells(), [&](int j, int i) { return 0.1 * spot(j + 0.5, i); })};
  const Decomposition decomposition(patch);
  const Mask<Cell> all(patch.cells(), 1);
  const Fluxes fluxes = surface_fluxes(decomposition, e, b, all, BoundaryField::FluxImbalance);
  EXPECT_LT(peak(flux_parts(decomposition, e, b, all, BoundaryField::FluxImbalance, fluxes).helicity_theta),
            0.05 * peak(fluxes.helicity));
}

TEST(Parts, ARiseThroughAHorizontalFieldIsAllEmergence) {
  const Patch patch = Patch::cartesian({8, 8}, 360, 360);
  const Shape cells = patch.cells();
  const MagneticField b{{Field<PhiEdge>(cells, 500), Field<ThetaEdge>(cells, 0)}, Field<Cell>(cells, 0)};
  const EdgeVector e{Field<ThetaEdge>(cells, 0), Field<PhiEdge>(cells, -0.2 * 500)};
  const Decomposition decomposition(patch);
  const Mask<Cell> all(cells, 1);
  const FluxParts parts = flux_parts(decomposition, e, b, all, BoundaryField::Zero,
                                     surface_fluxes(decomposition, e, b, all, BoundaryField::Zero));
  EXPECT_NEAR(parts.energy_emergence(3, 3), 500 * 500 * 0.2e5 / (4 * kPi), 1);
  EXPECT_NEAR(parts.energy_shear(3, 3), 0, 1);
}

}  // namespace

}  // namespace poynting
