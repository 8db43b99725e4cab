#include "potential/radial_modes.hpp"

#include <Eigen/Eigenvalues>
#include <numeric>

namespace poynting {
namespace {

using Profile = std::vector<double>;
// The operator's eigenvalues span up to nine decades, and the smallest must keep all the digits of a double.
using Wide = long double;
using Matrix = Eigen::Matrix<Wide, Eigen::Dynamic, Eigen::Dynamic>;

double dot(const Profile& a, const Profile& b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

void normalise(Profile& profile) {
  const double size = std::sqrt(dot(profile, profile));
  for (double& value : profile) value /= size;
}

void remove_component(Profile& from, const Profile& unit) {
  const double amount = dot(from, unit);
  for (std::size_t q = 0; q < from.size(); ++q) from[q] -= amount * unit[q];
}

/// Pivoted Gram-Schmidt, which starts with the first profile and stops when all are reproduced.
std::vector<Profile> spanning_set(std::vector<Profile> profiles) {
  constexpr double kTolerance = 2e-14;
  std::vector<Profile> basis;
  for (std::size_t next = 0; basis.size() < profiles[0].size();) {
    Profile direction = profiles[next];
    for (const Profile& unit : basis) remove_component(direction, unit);
    normalise(direction);
    double worst = 0;
    for (std::size_t k = 0; k < profiles.size(); ++k) {
      remove_component(profiles[k], direction);
      const double left = dot(profiles[k], profiles[k]);
      if (left > worst) next = k;
      worst = std::max(worst, left);
    }
    basis.push_back(std::move(direction));
    if (worst < kTolerance * kTolerance) break;
  }
  return basis;
}

}  // namespace

std::vector<double> radial_profile(const RadialProblem& problem, double lambda) {
  const std::size_t top = problem.weight.size() - 1;
  std::vector<Wide> ratio(top + 1, 1);  // f[q] / f[q-1]
  Wide drain = problem.coupling[top];   // What the layers above take from this one, for each unit of f.
  for (std::size_t q = top; q > 0; --q) {
    const Wide loss = drain + Wide{lambda} * problem.weight[q];
    ratio[q] = problem.coupling[q - 1] / (problem.coupling[q - 1] + loss);
    drain = loss * ratio[q];
  }
  std::vector<double> profile;
  Wide value = 1;
  for (const Wide factor : ratio) {
    value = value < 1e-100L ? 0 : value * factor;  // Subnormal tails would only be slow.
    profile.push_back(static_cast<double>(value));
  }
  return profile;
}

RadialModes reduce(const RadialProblem& problem, double lowest, double highest) {
  constexpr int kSamples = 200;
  std::vector<Profile> profiles;
  for (int k = -1; k < kSamples; ++k) {
    const Profile whole =
        radial_profile(problem, k < 0 ? 0 : lowest * std::pow(highest / lowest, k / (kSamples - 1.0)));
    normalise(profiles.emplace_back(whole.begin() + 1, whole.end()));
  }
  const std::vector<Profile> basis = spanning_set(std::move(profiles));
  const int layers = static_cast<int>(basis[0].size());
  const int rank = static_cast<int>(basis.size());

  Matrix values = Matrix::Zero(layers + 2, rank);  // With the faces 0 and p + 1, which stay 0.
  for (int k = 0; k < rank; ++k) std::copy(basis[k].begin(), basis[k].end(), &values(1, k));
  Matrix stiffness = Matrix::Zero(rank, rank);
  Matrix mass = Matrix::Zero(rank, rank);
  for (int a = 0; a < rank; ++a) {
    for (int b = 0; b <= a; ++b) {
      Wide bending = 0;
      Wide overlap = 0;
      for (int q = 0; q <= layers; ++q) {
        bending +=
            problem.coupling[q] * (values(q + 1, a) - values(q, a)) * (values(q + 1, b) - values(q, b));
        overlap += problem.weight[q] * values(q, a) * values(q, b);
      }
      stiffness(a, b) = stiffness(b, a) = bending;
      mass(a, b) = mass(b, a) = overlap;
    }
  }
  const Eigen::GeneralizedSelfAdjointEigenSolver<Matrix> eigen(stiffness, mass);
  const Matrix shapes = values.lazyProduct(eigen.eigenvectors());

  RadialModes modes{{}, make_array({layers + 1, rank}, [&](int q, int k) {
                      return shapes(q, k) * shapes(1, k) * problem.coupling[0];
                    })};
  for (int k = 0; k < rank; ++k) modes.shift.push_back(static_cast<double>(eigen.eigenvalues()(k)));
  return modes;
}

}  // namespace poynting
