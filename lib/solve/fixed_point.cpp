#include "solve/fixed_point.hpp"

#include <Eigen/Cholesky>

namespace poynting {

FixedPoint::Vector FixedPoint::step(const Vector& x, const Vector& f) {
  // Keeps the weights small where past steps are nearly parallel.
  constexpr double kDamping = 1e-3;
  const auto column = [](const Vector& v) {
    return Eigen::Map<const Eigen::VectorXd>(v.data(), std::ssize(v));
  };
  Eigen::MatrixXd dx(x.size(), past_.size());
  Eigen::MatrixXd df(x.size(), past_.size());
  for (int k = 0; k < std::ssize(past_); ++k) {
    dx.col(k) = column(x) - column(past_[k].first);
    df.col(k) = column(f) - column(past_[k].second);
  }
  Eigen::MatrixXd normal = df.transpose().lazyProduct(df);
  normal.diagonal() *= 1 + kDamping;
  const Eigen::VectorXd weights = normal.ldlt().solve(df.transpose().lazyProduct(column(f)));
  const Eigen::VectorXd mixed = column(f) - (dx + df).lazyProduct(weights);
  past_.emplace_front(x, f);
  if (std::ssize(past_) > memory_) past_.pop_back();
  return {mixed.begin(), mixed.end()};
}

}  // namespace poynting
