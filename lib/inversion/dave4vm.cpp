#include <Eigen/Dense>

#include "inversion/velocity.hpp"

namespace poynting {
namespace {

/// The unknowns are V, its slopes along a row, and its slopes along a column. The tenth place is dBr/dt.
using Equation = Eigen::Matrix<double, 10, 1>;
/// The sum of equation times equation over some pixels, for a velocity that is expanded about one origin.
using Moments = Eigen::Matrix<double, 10, 10>;

/// Schuck's derivative is optimised for short waves.
constexpr Derivative kSchuck{0.74038, 0.12019};

constexpr int kAcross = 3;
constexpr int kUp = 6;
/// Windows slide this far before they are summed anew, which bounds the growth of rounding errors.
constexpr int kSlide = 32;

/// Moves the origin so that the pixels lie `offset` further along one axis.
void shift(Moments& moments, int slopes, double offset) {
  moments.middleCols<3>(slopes) += offset * moments.leftCols<3>();
  moments.middleRows<3>(slopes) += offset * moments.topRows<3>();
}

/// The least-squares velocity at the origin.
Vec3 solve_window(const Moments& moments) {
  using Matrix = Eigen::Matrix<double, 9, 9>;
  const Matrix normal = moments.topLeftCorner<9, 9>();
  const Eigen::Matrix<double, 9, 1> right = -moments.col(9).head<9>();
  const Eigen::LLT<Matrix> factors(normal);
  const double floor = 1e-11 * normal.diagonal().maxCoeff();
  Eigen::Matrix<double, 9, 1> v;
  if (factors.info() == Eigen::Success && factors.matrixLLT().diagonal().cwiseAbs2().minCoeff() > floor) {
    v = factors.solve(right);
  } else {
    const Eigen::SelfAdjointEigenSolver<Matrix> modes(normal);
    const auto inverse =
        modes.eigenvalues().unaryExpr([&](double value) { return value > floor ? 1 / value : 0.0; });
    v = modes.eigenvectors() * inverse.cwiseProduct(modes.eigenvectors().transpose() * right);
  }
  return {v[0], v[1], v[2]};
}

/// Sums windows by sliding them: first each column's part up the rows, then the whole along a row.
class Windows {
 public:
  Windows(const Scene& scene, const Bitmap& usable, int reach)
      : scene_(scene), usable_(usable), reach_(reach), columns_(usable.cols()), rows_(usable.cols(), -2) {}

  /// Rows must come in order.
  void solve_row(int j, Vec3* velocity) {
    Moments window;
    int centre = -kSlide;
    int start = -kSlide;
    for (int i = 0; i < usable_.cols(); ++i) {
      if (scene_.mask(j, i) == 0) continue;
      if (i - start >= kSlide || i - centre > reach_) {
        window.setZero();
        for (int offset = -reach_; offset <= reach_; ++offset) add_column(window, j, i, offset, 1);
        start = centre = i;
      }
      for (; centre < i; ++centre) {
        add_column(window, j, centre, -reach_, -1);
        shift(window, kAcross, -1);
        add_column(window, j, centre + 1, reach_, 1);
      }
      velocity[i] = solve_window(window);
    }
  }

 private:
  void add_pixel(Moments& moments, int j, int i, int offset, double sign) const {
    const int row = j + offset;
    if (row < 0 || row >= usable_.rows() || usable_(row, i) == 0) return;
    const auto [v, across, up] = Induction(scene_, scene_.b, kSchuck, row, i);
    const Equation equation{v.x,
                            v.y,
                            v.z,
                            across.x,
                            across.y,
                            across.z,
                            up.x + offset * v.x,
                            up.y + offset * v.y,
                            up.z + offset * v.z,
                            scene_.br_rate(row, i)};
    moments.noalias() += (sign * equation) * equation.transpose();
  }

  /// The window's part of column i, about the pixel (j, i).
  const Moments& column(int j, int i) {
    Moments& moments = columns_[i];
    if (rows_[i] == j - 1) {
      add_pixel(moments, j - 1, i, -reach_, -1);
      shift(moments, kUp, -1);
      add_pixel(moments, j, i, reach_, 1);
    } else if (rows_[i] != j) {
      moments.setZero();
      for (int offset = -reach_; offset <= reach_; ++offset) add_pixel(moments, j, i, offset, 1);
    }
    rows_[i] = j;
    return moments;
  }

  void add_column(Moments& window, int j, int i, int offset, double sign) {
    if (i + offset < 0 || i + offset >= usable_.cols()) return;
    Moments moments = column(j, i + offset);
    shift(moments, kAcross, offset);
    window += sign * moments;
  }

  const Scene& scene_;
  const Bitmap& usable_;
  int reach_;
  std::vector<Moments> columns_;
  std::vector<int> rows_;  ///< The row that each column's moments are about.
};

/// Schuck (2008), ApJ 683, 1134: an affine velocity fitted to the induction equation around each corner.
class Dave4vm final : public Inversion {
 public:
  void complete(const Problem& problem, const InversionOptions& options, Solution& solution) const override {
    const int reach = static_cast<int>(options["window"]) / 2;
    const Scene scene(problem, solution.masks.corner, reach + 2);
    const Bitmap usable = scene.differentiable();
    if (!scene.mask.empty() && std::count(usable.begin(), usable.end(), 1) < reach * reach + 9)
      solution.warnings.emplace_back(
          "has too few pixels for DAVE4VM's window, so its velocity means little; use a larger patch");
    Array<Vec3> velocity(scene.window.shape, {});
    parallel_for(divide_up(velocity.rows(), kSlide), [&](int band) {
      Windows windows(scene, usable, reach);
      for (int j = band * kSlide; j < std::min((band + 1) * kSlide, velocity.rows()); ++j)
        windows.solve_row(j, velocity.row(j));
    });
    set_ideal_field(problem, scene, velocity, options, solution);
  }
};

}  // namespace

const Method& dave4vm_method() {
  static constexpr std::array<Parameter, 1> kParameters{
      {{"window", 19, {5, 201}, "The side of DAVE4VM's window, in pixels.", "", Parameter::Kind::OddNumber}}};
  static constexpr Method kMethod{
      "dave4vm",
      3,
      {false, false, false},
      Method::Finds::Velocity,
      [](const Patch& /*patch*/) -> std::unique_ptr<const Inversion> { return std::make_unique<Dave4vm>(); },
      kParameters};
  return kMethod;
}

}  // namespace poynting
