#include "inversion/velocity.hpp"

#include "base/angles.hpp"
#include "base/error.hpp"
#include "grid/interpolate.hpp"
#include "grid/operators.hpp"
#include "inversion/faraday_step.hpp"

namespace poynting {

namespace {

/// The radial curl of the weights w of E. On each edge, w is the mean of u x r^ in the two cells beside it.
Field<Cell> curl_of_weights(const Patch& patch, const CellVector& u) {
  Field<Cell> curl(patch.cells());
  const int cols = patch.cols();
  const std::vector<double> outside(cols, 0);
  for_each_row(patch.rows(), [&](int j) {
    const double scale = -0.5 / patch.cell_area(j);
    const double across = scale * patch.dy();
    const double north = scale * patch.edge_dx(j + 1);
    const double south = scale * patch.edge_dx(j);
    const double* above = j + 1 < patch.rows() ? u.lat.row(j + 1) : outside.data();
    const double* below = j > 0 ? u.lat.row(j - 1) : outside.data();
    const double* lat = u.lat.row(j);
    const double* lon = u.lon.row(j);
    double* out = curl.row(j);
    for (int i = 0; i < cols; ++i) out[i] = north * (lat[i] + above[i]) - south * (lat[i] + below[i]);
    for (int i = 1; i < cols; ++i) out[i - 1] += across * lon[i];
    for (int i = 1; i < cols; ++i) out[i] -= across * lon[i - 1];
  });
  return curl;
}

}  // namespace

Scene::Scene(const Problem& problem, const Mask<Corner>& strong, int margin)
    : patch(problem.patch()), window(bounding_box(strong, margin)), mask(crop(strong, window)) {
  const Snapshot& before = problem.mean.before;
  const Snapshot& after = problem.mean.after;
  const Window field = bounding_box(
      make_array<std::uint8_t>(strong.shape(),
                               [&](int j, int i) { return before.b->r(j, i) != 0 || strong(j, i) != 0; }),
      0);
  offset = {window.row - field.row, window.col - field.col};
  const auto sampled = [&](auto value_at) {
    return make_array<decltype(value_at(0, 0))>(
        window.shape, [&](int j, int i) { return value_at(window.row + j, window.col + i); });
  };
  b = {sampled([&](int j, int i) { return problem.mean.b(j, i).x; }),
       sampled([&](int j, int i) { return problem.mean.b(j, i).y; }),
       sampled([&](int j, int i) { return problem.mean.b(j, i).z; })};
  for (int j = 0; j < window.shape.rows; ++j)
    convergences.push_back(-std::tan(patch.latitude(window.row + j)) * patch.curvature());
  br_rate = sampled([&](int j, int i) { return (after.b->r(j, i) - before.b->r(j, i)) / problem.seconds; });
  has_data = sampled([&](int j, int i) -> std::uint8_t {
    const auto is_zero = [&](const CornerVector& v) {
      return v.r(j, i) == 0 && v.h.lon(j, i) == 0 && v.h.lat(j, i) == 0;
    };
    return !is_zero(*before.b) || !is_zero(*after.b) ||
           (before.sight && !is_zero(*before.sight) &&
            (problem.missing.empty() || problem.missing(j, i) == 0));
  });
}

Bitmap Scene::differentiable() const {
  Bitmap inner = erode(has_data, 2);
  inner.assign([&](int j, int i) {
    return inner(j, i) != 0 && std::min({j, i, inner.rows() - 1 - j, inner.cols() - 1 - i}) >= 2;
  });
  return inner;
}

Induction::Induction(const Scene& scene, const std::array<Image, 3>& b, Derivative d, int j, int i) {
  const double per_dx = 1 / scene.dx(j);
  const double per_dy = 1 / scene.patch.dy();
  const auto northward = [&](const Image& f) {
    return per_dy * d.up(f, j, i) + scene.convergence(j) * f(j, i);
  };
  value = {per_dx * d.across(b[2], j, i), northward(b[2]), -per_dx * d.across(b[0], j, i) - northward(b[1])};
  slope_across = per_dx * Vec3{b[2](j, i), 0, -b[0](j, i)};
  slope_up = per_dy * Vec3{0, b[2](j, i), -b[1](j, i)};
}

TotalWeights::TotalWeights(const Scene& scene, const Mask<Corner>& strong, const InversionOptions& options)
    : window_(scene.window),
      mask_(scene.mask),
      driven_(driven_corners(strong)),
      b_(scene.b),
      faraday_(options.faraday),
      boundary_(options.pdfi.boundary) {}

/// Each step of set_ideal_field() is transposed, last first. The Faraday step keeps only the curl-free part
/// of the ideal field. That is an orthogonal projection, and so is its own transpose.
TotalWeights::Weights TotalWeights::operator()(const Decomposition& decomposition,
                                               const CellVector& u) const {
  const Patch& patch = decomposition.patch();
  Field<GhostedCell> p;
  if (faraday_) p = faraday_potential(decomposition, curl_of_weights(patch, u), boundary_);
  const auto lon = [&](int j, int i) {
    const double own = ((j > 0 ? u.lat(j - 1, i) : 0) + (j < patch.rows() ? u.lat(j, i) : 0)) / 2;
    return faraday_ ? own - (p(j + 1, i + 1) - p(j, i + 1)) / patch.dy() : own;
  };
  const auto lat = [&](int j, int i) {
    const double own = -((i > 0 ? u.lon(j, i - 1) : 0) + (i < patch.cols() ? u.lon(j, i) : 0)) / 2;
    return faraday_ ? own + (p(j + 1, i + 1) - p(j + 1, i)) / patch.cell_dx(j) : own;
  };
  Array<Vec3> of_velocity = make_array<Vec3>(window_.shape, [&](int row, int col) {
    if (mask_(row, col) == 0) return Vec3{};
    const int j = window_.row + row;
    const int i = window_.col + col;
    const Vec3 at_corner{lon(j, std::max(i - 1, 0)) + lon(j, std::min(i, patch.cols() - 1)),
                         lat(std::max(j - 1, 0), i) + lat(std::min(j, patch.rows() - 1), i), 0};
    // w . (B x V) = V . (w x B)
    return patch.edge_dx(j) * patch.dy() / 2 *
           cross(at_corner, {b_[0](row, col), b_[1](row, col), b_[2](row, col)});
  });
  return {std::move(of_velocity), faraday_ ? rate_weight(patch, p) : 0};
}

/// By parts, the inductive field adds the integral of p dBr/dt to the total. An open p is 0 far away, and a
/// walled one has no mean.
double TotalWeights::rate_weight(const Patch& patch, const Field<GhostedCell>& p) const {
  const double zero = is_open(patch, boundary_) ? 0 : area_mean(patch, interior(p));
  double sum = 0;
  for (int j = 0; j < patch.rows(); ++j) {
    double row = 0;
    for_each_run(driven_, j, [&](int first, int end) {
      for (int i = first; i < std::min(end, patch.cols()); ++i) row += square(p(j + 1, i + 1) - zero);
    });
    sum += row * square(patch.cell_area(j));
  }
  return std::sqrt(sum);
}

void set_ideal_field(const Problem& problem, const Scene& scene, const Array<Vec3>& velocity,
                     const InversionOptions& options, Solution& solution) {
  const Patch& patch = problem.patch();
  const Window window = scene.window;
  CornerVector e = make_corner_vector(patch.cells(), [&](int j, int i) {
    return solution.masks.corner(j, i) != 0
               ? cross(problem.mean.b(j, i), velocity(j - window.row, i - window.col))
               : Vec3{};
  });
  if (!std::isfinite(peak(e.h.lon) + peak(e.h.lat) + peak(e.r)))
    throw DataError("the velocity that {} finds is not finite; check the input's values and units",
                    options.method->name);
  const Mask<Corner> continued = options.faraday
                                     ? continue_past_data(solution.masks.corner, scene.has_data, window, e.h)
                                     : Mask<Corner>();
  solution.e = {{to_theta_edges(e.h.lon), to_phi_edges(e.h.lat)}, std::move(e.r)};
  if (options.keep_fitted) {
    solution.fitted = {make_corner_vector(patch.cells(), [&](int j, int i) {
      return solution.masks.corner(j, i) != 0 ? velocity(j - window.row, i - window.col) : Vec3{};
    })};
  }
  if (options.faraday)
    add_faraday_step(problem, solution.masks.corner, continued, options.pdfi.boundary, solution.e.h);
}

}  // namespace poynting
