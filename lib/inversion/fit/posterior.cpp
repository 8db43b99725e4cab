#include "inversion/fit/posterior.hpp"

#include "base/angles.hpp"
#include "base/error.hpp"

namespace poynting::fit {

using simd::kPanel;

Posterior::Posterior(System system, const Sizes& sizes, Bitmap reach, TotalWeights weights, Noise noise)
    : system_(std::move(system)),
      factor_(system_.factor(sizes)),
      reach_(std::move(reach)),
      weights_(std::move(weights)),
      noise_(noise) {
  const Equations& equations = system_.equations();
  const Image solved =
      factor_.solve(system_.project(make_array({static_cast<int>(equations.size()), kPanel},
                                               [&](int k, int /*c*/) { return equations[k].observed; }),
                                    sizes));
  for (int k = 0; k < solved.rows(); ++k) mean_.push_back(solved(k, 0));
  if (!all_finite(mean_))
    throw DataError(
        "the fit's equations have no solution; check the input's values and units, or bring the fit settings "
        "nearer to their defaults");
}

std::array<double, kFields> Posterior::fields_at(int j, int i) const {
  const Design& design = system_.design();
  const auto knots = system_.dissection().knots_of(design.splines.span_at(j, i));
  std::array<double, kFields> values{};
  for (int k = 0; k < kSpanKnots; ++k) {
    const double spline = design.splines.value(j, i, k);
    for (int f = 0; f < design.unknowns.fields; ++f)
      values[f] += spline * mean_[design.unknowns.fields * knots[k] + f];
  }
  return values;
}

Array<Vec3> Posterior::velocity() const {
  return make_array<Vec3>(reach_.shape(), [&](int j, int i) {
    if (reach_(j, i) == 0) return Vec3{};
    const auto fields = fields_at(j, i);
    return Vec3{term(0) + fields[0], term(1) + fields[1], term(2) + fields[2]};
  });
}

double Posterior::predict(const Equation& equation) const {
  const auto fields = fields_at(equation.row, equation.col);
  double sum = 0;
  for (int f = 0; f < kFields; ++f) sum += equation.fields[f] * fields[f];
  for (int k = 0; k < system_.design().unknowns.shared; ++k) sum += equation.terms[k] * term(k);
  return sum;
}

std::vector<double> Posterior::deviations_of(Image gradients) const {
  gradients = factor_.forward(std::move(gradients));
  std::vector<double> sums(gradients.cols());
  for (int k = 0; k < gradients.rows(); ++k) {
    for (int c = 0; c < gradients.cols(); ++c) sums[c] += square(gradients(k, c));
  }
  for (double& sum : sums) sum = std::sqrt(noise_.overlap * sum);
  return sums;
}

double Posterior::term_deviation(int index) const {
  Image gradient({system_.unknown_count(), kPanel}, 0);
  gradient(system_.term(index), 0) = 1;
  return deviations_of(std::move(gradient))[0];
}

std::vector<double> Posterior::deviations(const Decomposition& decomposition, int count,
                                          const Totals& totals) const {
  const Design& design = system_.design();
  Image gradients({system_.unknown_count(), round_up(count, kPanel)}, 0);
  std::vector<double> direct;
  for (int c = 0; c < count; ++c) {
    const auto add = [&](int first, Vec3 value) {
      gradients(first, c) += value.x;
      gradients(first + 1, c) += value.y;
      gradients(first + 2, c) += value.z;
    };
    const TotalWeights::Weights found = weights_(decomposition, totals(c));
    const Array<Vec3>& of_velocity = found.velocity;
    direct.push_back(noise_.br_rate * found.br_rate);
    for (int j = 0; j < reach_.rows(); ++j) {
      for_each_run(reach_, j, [&](int first, int end) {
        for (int i = first; i < end; ++i) {
          const auto knots = system_.dissection().knots_of(design.splines.span_at(j, i));
          for (int k = 0; k < kSpanKnots; ++k)
            add(design.unknowns.fields * knots[k], design.splines.value(j, i, k) * of_velocity(j, i));
          add(system_.term(0), of_velocity(j, i));
        }
      });
    }
  }
  std::vector<double> sums = deviations_of(std::move(gradients));
  sums.resize(count);
  for (int c = 0; c < count; ++c) sums[c] = std::hypot(sums[c], direct[c]);
  return sums;
}

}  // namespace poynting::fit
