#include "inversion/fit/normal_equations.hpp"

#include <Eigen/Dense>
#include <Eigen/Sparse>

#include "base/error.hpp"

namespace poynting {
namespace {

constexpr double kTolerance = 1e-5;
constexpr int kMostIterations = 5000;
constexpr std::array<std::array<int, 2>, 4> kNeighbours{{{0, 1}, {1, 0}, {0, -1}, {-1, 0}}};

}  // namespace

NormalEquations::NormalEquations(const Knots& knots)
    : knots_(knots),
      blocks_(static_cast<std::size_t>(knots.count) * kCouplings, Eigen::Matrix4d::Zero()),
      right_(Eigen::VectorXd::Zero(Eigen::Index{4} * knots.count)) {}

void NormalEquations::add_span(int row, int col, const Eigen::Ref<const SpanRows>& equations) {
  Eigen::Matrix<double, 65, 65> sums = Eigen::Matrix<double, 65, 65>::Zero();
  sums.selfadjointView<Eigen::Lower>().rankUpdate(equations);
  for (int a = 0; a < 16; ++a) {
    const Eigen::Index knot = knots_.at(row + a / 4, col + a % 4);
    const Eigen::Index first = Eigen::Index{4} * a;
    right_.segment<4>(4 * knot) -= sums.block<1, 4>(64, first).transpose();
    for (int b = a; b < 16; ++b)
      blocks_[knot * kCouplings + place(b / 4 - a / 4, b % 4 - a % 4)] +=
          sums.block<4, 4>(Eigen::Index{4} * b, first);
  }
}

void NormalEquations::add_prior(int field, double a, double b, double weight) {
  // Calls body(row, col, value) for each entry in one row of L + shift.
  const auto for_row = [&](int row, int col, double shift, auto body) {
    for (const auto [up, across] : kNeighbours) {
      if (knots_.at(row + up, col + across) < 0) continue;
      body(row + up, col + across, -1.0);
      ++shift;
    }
    body(row, col, shift);
  };
  for (int row = 0; row < knots_.numbers.rows(); ++row) {
    for (int col = 0; col < knots_.numbers.cols(); ++col) {
      const std::ptrdiff_t knot = knots_.at(row, col);
      if (knot < 0) continue;
      for_row(row, col, a, [&](int middle_row, int middle_col, double first) {
        for_row(middle_row, middle_col, b, [&](int far_row, int far_col, double second) {
          const int where = place(far_row - row, far_col - col);
          if (where >= 0) blocks_[knot * kCouplings + where](field, field) += weight * first * second;
        });
      });
    }
  }
}

Eigen::VectorXd NormalEquations::solve() const {
  // Scaling each knot's own block to the identity is the preconditioner.
  std::vector<Eigen::Matrix4d> scales(knots_.count);
  Eigen::VectorXd right(right_.size());
  for (Eigen::Index knot = 0; knot < knots_.count; ++knot) {
    scales[knot] = blocks_[knot * kCouplings].llt().matrixL().solve(Eigen::Matrix4d::Identity());
    right.segment<4>(4 * knot) = scales[knot] * right_.segment<4>(4 * knot);
  }
  Eigen::SparseMatrix<double> lower(right.size(), right.size());
  lower.reserve(right.size() * 4 * kCouplings);
  std::vector<std::pair<int, Eigen::Matrix4d>> column;
  for (int row = 0; row < knots_.numbers.rows(); ++row) {
    for (int col = 0; col < knots_.numbers.cols(); ++col) {
      const std::ptrdiff_t knot = knots_.at(row, col);
      if (knot < 0) continue;
      column.clear();
      for (int where = 1; where < kCouplings; ++where) {
        const int other = knots_.at(row + (where + 3) / 7, col + (where + 3) % 7 - 3);
        const Eigen::Matrix4d& block = blocks_[knot * kCouplings + where];
        if (other >= 0 && !block.isZero(0))
          column.emplace_back(other, scales[other] * block * scales[knot].transpose());
      }
      for (int field = 0; field < 4; ++field) {
        lower.startVec(4 * knot + field);
        lower.insertBack(4 * knot + field, 4 * knot + field) = 1;
        for (const auto& [other, block] : column) {
          for (int k = 0; k < 4; ++k) {
            if (block(k, field) != 0) lower.insertBack(4 * other + k, 4 * knot + field) = block(k, field);
          }
        }
      }
    }
  }
  lower.finalize();
  if (!right.allFinite())
    throw DataError("the fit's equations are not finite; check the input's values and units");

  Eigen::ConjugateGradient<Eigen::SparseMatrix<double>, Eigen::Lower, Eigen::IdentityPreconditioner> solver(
      lower);
  solver.setTolerance(kTolerance).setMaxIterations(kMostIterations);
  Eigen::VectorXd solution = solver.solve(right);
  if (solver.info() != Eigen::Success) {
    throw DataError(
        "the fit did not converge in {} steps; check the input's units, or bring the fit settings nearer to "
        "their defaults",
        kMostIterations);
  }
  for (Eigen::Index knot = 0; knot < knots_.count; ++knot)
    solution.segment<4>(4 * knot) = scales[knot].transpose() * solution.segment<4>(4 * knot).eval();
  return solution;
}

}  // namespace poynting
