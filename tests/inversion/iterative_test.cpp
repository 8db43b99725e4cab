#include "inversion/pdfi/iterative.hpp"

#include "grid/operators.hpp"
#include "inversion/pdfi/terms.hpp"
#include "support.hpp"

namespace poynting {
namespace {

/// The derivative per step at point k of n: centred, or one-sided over three points at an end.
template <class Value>
double slope(Value f, int k, int n) {
  if (k == 0) return (-3 * f(0) + 4 * f(1) - f(2)) / 2;
  return k == n - 1 ? (3 * f(k) - 4 * f(k - 1) + f(k - 2)) / 2 : (f(k + 1) - f(k - 1)) / 2;
}

/// The method as the paper states it, on whole arrays.
ScalarPotential plain_method(const Patch& patch, const std::function<AxisAndField(int, int)>& target,
                             int iterations) {
  const SeparableSolver solver(inner_corner_stencil(patch, Ends::Mirror), {Ends::Mirror, patch.cols() - 1});
  const Shape shape = solver.shape();
  Image psi(shape, 0);
  Array<Vec3> u(shape, Vec3{});
  for (int step = 0; step <= iterations; ++step) {
    u = make_array<Vec3>(shape, [&](int j, int i) {
      const Vec3 b = unit(target(j + 1, i + 1).axis);
      const Vec3 g{
          i == 0 || i == shape.cols - 1 ? 0 : (psi(j, i + 1) - psi(j, i - 1)) / (2 * patch.edge_dx(j + 1)),
          j == 0 || j == shape.rows - 1 ? 0 : (psi(j + 1, i) - psi(j - 1, i)) / (2 * patch.dy()), 0};
      const double bh2 = b.x * b.x + b.y * b.y;
      const double s2 = bh2 > 0 ? cross(b, g).z / bh2 : 0;
      const double s3 = bh2 > 0 ? u(j, i).z - b.z * dot(g, b) / bh2 : 0;
      const Vec3 sideways = cross({0, 0, 1}, b);
      return dot(target(j + 1, i + 1).field, b) * b + s2 * sideways + s3 * cross(b, sideways);
    });
    psi = solver.solve(make_array(shape, [&](int j, int i) {
      return (slope([&](int k) { return u(j, k).x; }, i, shape.cols) +
              slope([&](int k) { return patch.edge_dx(k + 1) * u(k, i).y; }, j, shape.rows) / patch.dy()) /
             patch.edge_dx(j + 1);
    }));
  }
  return {make_field<Corner>(patch.cells(),
                             [&](int j, int i) {
                               return psi(std::clamp(j - 1, 0, shape.rows - 1),
                                          std::clamp(i - 1, 0, shape.cols - 1));
                             }),
          Field<Corner>(pad(make_array(shape, [&](int j, int i) { return u(j, i).z; }), {1, 1, 1, 1}))};
}

/// For a random axis and field, at every level.
void expect_plain_result(const Patch& patch, const Mask<Corner>& where, int iterations, double tolerance) {
  const CornerVector axis = noisy_corners(patch.cells(), 1);
  const CornerVector field = noisy_corners(patch.cells(), 4);
  const auto target = [&](int j, int i) {
    return AxisAndField{where(j, i) * at(axis, j, i), at(field, j, i)};
  };
  const ScalarPotential expected = plain_method(patch, target, iterations);
  at_every_level([&] {
    const ScalarPotential found = IterativeMethod(patch).solve(where, one_by_one(target), iterations);
    EXPECT_LT(misfit(gradient(patch, found.psi), gradient(patch, expected.psi)), tolerance);
    EXPECT_LT(misfit(found.dpsi_dr, expected.dpsi_dr), tolerance);
  });
}

TEST(IterativeMethod, MatchesThePlainVersionAtEveryLevel) {
  for (const Patch& patch : many_patches()) {
    for (const int margin : {0, patch.rows() / 3}) {
      const auto where = make_field<Corner, std::uint8_t>(patch.cells(), [&](int j, int i) {
        return j >= margin && j <= patch.rows() - margin && i / 11 != 1;
      });
      expect_plain_result(patch, where, 5, 1e-10);
    }
  }
}

// On a wide patch, each block of rows works only on the columns near its own part of the mask.
TEST(IterativeMethod, MatchesThePlainVersionOnScatteredIslands) {
  const Patch patch = wedge({75, 420}, 20, 5, 28);
  const std::vector<std::vector<Window>> masks{
      {{14, 190, {20, 30}}, {55, 300, {1, 1}}},
      {{3, 60, {1, 9}}, {28, 2, {9, 5}}, {37, 409, {9, 8}}, {72, 200, {1, 20}}},
      {{1, 130, {2, 3}}, {18, 17, {1, 1}}, {20, 400, {1, 1}}, {46, 256, {2, 2}}, {74, 417, {1, 3}}}};
  for (const std::vector<Window>& islands : masks) {
    Mask<Corner> where(patch.cells(), 0);
    for (const Window& island : islands) {
      for (int j = 0; j < island.shape.rows; ++j)
        std::fill_n(&where(island.row + j, island.col), island.shape.cols, 1);
    }
    expect_plain_result(patch, where, 4, 1e-12);
  }
}

// The axis steps from length 1 to 0 where |u|^2 underflows. Flushing subnormals would move that step to a
// larger |u|, and hypot to a smaller one. Either changes E by percents.
TEST(DopplerTerm, AxisLivesExactlyUntilTheSquareUnderflows) {
  const auto axis_for = [](double size) {
    const auto uniform = [](Vec3 value) {
      return share(make_corner_vector({2, 2}, [&](int /*j*/, int /*i*/) { return value; }));
    };
    const Snapshot snapshot{uniform({1, 0, 0}), nullptr, share(Field<Corner>({2, 2}, -1e3 * size)),
                            uniform({0, 0, 1}), nullptr};
    AxisAndField target;
    doppler_targets({snapshot, snapshot}, {}, 1, 1, {&target, 1});
    return target.axis;
  };
  EXPECT_EQ(length(axis_for(1e-150)), 1);
  EXPECT_EQ(length(axis_for(1e-163)), 0);
  const Vec3 subnormal = axis_for(3e-162);
  EXPECT_GT(std::abs(length(subnormal) - 1), 0.01) << "which is why the method normalises a second time";
  EXPECT_NEAR(length(subnormal), 1, 0.3);

  const Patch patch = wedge({8, 8}, 0, 1, 1);
  const auto solve = [&](Vec3 axis) {
    return IterativeMethod(patch)
        .solve(Mask<Corner>(patch.cells(), 1), one_by_one([&](int j, int i) {
                 return AxisAndField{axis, {0, 1.0 * i * j * j, 0}};
               }),
               2)
        .psi;
  };
  EXPECT_LT(misfit(solve(subnormal), solve({0, 1, 0})), 1e-12);
}

}  // namespace
}  // namespace poynting
