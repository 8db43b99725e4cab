#include "inversion/fit/doppler.hpp"

#include "base/angles.hpp"
#include "base/limits.hpp"

namespace poynting::fit {
namespace {

/// The law that is 1 at one of the nodes, and 0 at the others.
double hat(double x, Nodes nodes, int node) {
  const double place =
      std::clamp((x - nodes.first) / (nodes.last - nodes.first), 0.0, 1.0) * (nodes.count - 1);
  return std::max(1 - std::abs(place - node), 0.0);
}

template <std::size_t Count>
void add(std::array<double, Count>& sum, const std::array<double, Count>& values) {
  for (std::size_t k = 0; k < Count; ++k) sum[k] += values[k];
}

}  // namespace

DopplerModel::DopplerModel(const Midpoint& mean, const Scene& scene, const Bitmap& where)
    : mean_(mean), scene_(scene), where_(where) {
  std::vector<double> strengths;
  for (int j = 0; j < where.rows(); ++j) {
    for (int i = 0; i < where.cols(); ++i) {
      if (where(j, i) != 0) strengths.push_back(length(field(j, i)));
    }
  }
  if (strengths.empty()) return;
  const auto high =
      strengths.begin() + static_cast<std::ptrdiff_t>(kStrongShare * static_cast<double>(strengths.size()));
  std::nth_element(strengths.begin(), high, strengths.end());
  if (*high > 0) strong_ = *high;
}

Equation DopplerModel::at(int j, int i) const {
  const int row = scene_.window.row + j;
  const int col = scene_.window.col + i;
  const Vec3 sight = mean_.sight(row, col);
  const Vec3 b = 1 / strong_ * field(j, i);
  const Vec3 direction = unit(b);
  const double strength = length(b);
  const double inclined = 1 - square(direction.z);
  const double along = dot(sight, direction);
  // An outflow runs away from the footpoint of the field, so it changes sign with Br, within the noise.
  const double outward = along * b.z / std::sqrt(square(b.z) + square(kSignWidth));
  const double outflow = outward * inclined;

  Equation equation{j,
                    i,
                    0.5 / kRedshift * ((*mean_.before.doppler)(row, col) + (*mean_.after.doppler)(row, col)),
                    {sight.x, sight.y, sight.z, along, outflow, 1},
                    {},
                    {},
                    {sight.x, sight.y, sight.z, 1}};
  for (int node = 0; node < kErrorNodes.count; ++node)
    equation.terms[kStrengthTerms + node] = hat(strength, kErrorNodes, node);
  for (int node = 0; node < kOutflowNodes.count; ++node) {
    double factor = outward * hat(strength, kOutflowNodes, node);
    for (int power = 0; power < kOutflowPowers; ++power, factor *= inclined)
      equation.terms[kOutflowTerms + kOutflowPowers * node + power] = factor;
  }
  const std::array<double, kTrends> trends{2.0 * i / where_.cols() - 1, 2.0 * j / where_.rows() - 1, inclined,
                                           along, dot(sight, b)};
  std::copy(trends.begin(), trends.end(), &equation.terms[kTrendTerms]);
  equation.noise_of(Size::DopplerNoise) = 1;
  equation.noise_of(Size::FineOutflow) = square(outflow);
  equation.noise_of(Size::FineParallelFlow) = square(along);
  return equation;
}

void DopplerModel::add_binned(double km, Equations& equations) const {
  // An odd side puts the equation on the middle pixel.
  const auto reach_of = [&](double pixel) {
    return static_cast<int>(std::min<double>(km / pixel / 2, limits::kAxisLength));
  };
  const Shape reach{reach_of(scene_.patch.dy()), reach_of(scene_.dx(where_.rows() / 2))};
  const Shape side{2 * reach.rows + 1, 2 * reach.cols + 1};
  for (int top = 0; top < where_.rows(); top += side.rows) {
    for (int left = 0; left < where_.cols(); left += side.cols) {
      Equation sum;  // A sum of equations holds as well as their mean.
      int count = 0;
      for (int j = top; j < std::min(top + side.rows, where_.rows()); ++j) {
        for (int i = left; i < std::min(left + side.cols, where_.cols()); ++i) {
          if (where_(j, i) == 0) continue;
          const Equation one = at(j, i);
          ++count;
          sum.row += j;
          sum.col += i;
          sum.observed += one.observed;
          add(sum.fields, one.fields);
          add(sum.terms, one.terms);
          add(sum.noise, one.noise);
        }
      }
      if (count == 0) continue;
      sum.row = (2 * sum.row + count) / (2 * count);
      sum.col = (2 * sum.col + count) / (2 * count);
      equations.push_back(sum);
    }
  }
}

}  // namespace poynting::fit
