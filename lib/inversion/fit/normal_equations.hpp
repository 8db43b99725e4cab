#pragma once

#include <Eigen/Core>

#include "inversion/fit/knots.hpp"

namespace poynting {

/// The least-squares problem for four spline fields. Unknown 4 k + f is the coefficient of field f at knot k.
class NormalEquations {
 public:
  /// The equations of one span, over the 16 knots above it. The last place holds minus the right-hand side.
  using SpanRows = Eigen::Matrix<double, 65, Eigen::Dynamic>;

  explicit NormalEquations(const Knots& knots);

  /// Each column is an equation of unit variance. Spans four or more rows apart may be added at one time.
  void add_span(int row, int col, const Eigen::Ref<const SpanRows>& equations);
  /// Adds c' (L + a)(L + b) c times `weight` for one field, where L is the Laplacian of the knots' graph.
  void add_prior(int field, double a, double b, double weight);

  /// By conjugate gradients. Throws a DataError if they do not converge.
  Eigen::VectorXd solve() const;

 private:
  /// A knot couples to those up to three rows and columns away. Only later ones are stored, and itself.
  static constexpr int kCouplings = 25;
  static constexpr int place(int up, int across) { return 7 * up + across; }

  const Knots& knots_;
  /// [knot][place], with the other knot's fields along the rows.
  std::vector<Eigen::Matrix4d> blocks_;
  Eigen::VectorXd right_;
};

}  // namespace poynting
