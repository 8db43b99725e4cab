#include "inversion/fit/posterior.hpp"

#include "base/angles.hpp"
#include "base/error.hpp"

namespace poynting::fit {

using simd::kPanel;

Posterior::Posterior(System system, const Sizes& sizes, Bitmap reach, TotalWeights weights, Noise noise)
    : system_(std::move(system)),
      sizes_(sizes),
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

/// With h = N^-1 g, the variance g' h is the sum of h' Q h and of each equation's share, W (A h)^2.
std::vector<Deviation> Posterior::deviations_of(const Image& gradients) const {
  const Image solved = factor_.solve(gradients);
  const Image responses = system_.predict(solved);
  const int columns = gradients.cols();
  std::vector<double> whole(columns);
  std::vector<double> shared(columns);
  std::vector<double> fresh(columns);
  for (int k = 0; k < gradients.rows(); ++k) {
    for (int c = 0; c < columns; ++c) whole[c] += gradients(k, c) * solved(k, c);
  }
  for (int k = 0; k < responses.rows(); ++k) {
    const Equation& equation = system_.equations()[k];
    const auto part = [&](Size size) {
      return equation.variance(size, sizes_) / square(equation.variance(sizes_));
    };
    const double of_records = part(Size::BrNoise);
    // The fine flows along B belong to the spot, and last.
    const double of_pair = part(Size::FineFlow) + part(Size::DopplerNoise);
    for (int c = 0; c < columns; ++c) {
      shared[c] += of_records * square(responses(k, c));
      fresh[c] += of_pair * square(responses(k, c));
    }
  }
  const auto root = [&](double variance) { return std::sqrt(noise_.overlap * std::max(variance, 0.0)); };
  std::vector<Deviation> found;
  for (int c = 0; c < columns; ++c)
    found.push_back({root(whole[c]), root(whole[c] - shared[c] - fresh[c]), root(shared[c])});
  return found;
}

double Posterior::term_deviation(int index) const {
  Image gradient({system_.unknown_count(), kPanel}, 0);
  gradient(system_.term(index), 0) = 1;
  return deviations_of(gradient)[0].whole;
}

std::vector<Deviation> Posterior::deviations(const Decomposition& decomposition, int count,
                                             const Totals& totals) const {
  const Design& design = system_.design();
  Image gradients({system_.unknown_count(), round_up(count, kPanel)}, 0);
  std::vector<double> direct;
  for (int c = 0; c < count; ++c) {
    std::vector<double> gradient(gradients.rows(), 0);
    const auto add = [&](int first, Vec3 value) {
      gradient[first] += value.x;
      gradient[first + 1] += value.y;
      gradient[first + 2] += value.z;
    };
    const TotalWeights::Weights found = weights_(decomposition, totals(c));
    const Array<Vec3>& of_velocity = found.velocity;
    direct.push_back(noise_.br_rate * found.br_rate);
    for (int j = 0; j < reach_.rows(); ++j) {
      for_each_run(reach_, j, [&](int first, int end) {
        // A spline is a product of two, so each span's part of the row is summed first.
        for (int i = first; i < end;) {
          const Span span = design.splines.span_at(j, i);
          std::array<Vec3, 4> sums{};
          for (; i < end && design.splines.across.spans[i] == span.col; ++i) {
            for (int k = 0; k < 4; ++k)
              sums[k] = sums[k] + design.splines.across.values[i][k] * of_velocity(j, i);
          }
          const auto knots = system_.dissection().knots_of(span);
          for (int k = 0; k < kSpanKnots; ++k)
            add(design.unknowns.fields * knots[k], design.splines.up.values[j][k / 4] * sums[k % 4]);
          add(system_.term(0), sums[0] + sums[1] + sums[2] + sums[3]);
        }
      });
    }
    for (int k = 0; k < gradients.rows(); ++k) gradients(k, c) = gradient[k];
  }
  std::vector<Deviation> found = deviations_of(gradients);
  found.resize(count);
  for (int c = 0; c < count; ++c) {
    found[c].whole = std::hypot(found[c].whole, direct[c]);
    found[c].shared = std::hypot(found[c].shared, direct[c]);
  }
  return found;
}

}  // namespace poynting::fit
