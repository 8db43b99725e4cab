#include "potential/continuation.hpp"

#include "base/angles.hpp"
#include "grid/operators.hpp"
#include "solve/poisson.hpp"

namespace poynting {
namespace {

RadialProblem radial_problem(const Patch& patch, Layers layers, RadialEquation equation) {
  const double dr = layers.thickness();
  const bool bercik = equation == RadialEquation::Bercik;
  RadialProblem problem;
  for (int q = 0; q <= layers.count; ++q) {
    // Bercik: d2P/dr2 + laplacian_h P = 0. Laplace: d/dr (r^2 dPsi/dr) + r^2 laplacian_h Psi = 0.
    problem.coupling.push_back(square((bercik ? 1 : patch.stretch((q + 0.5) * dr)) / dr));
    problem.weight.push_back(bercik ? 1 / square(patch.stretch(q * dr)) : 1);
  }
  // The ghost face above the top equals the top face for P, and is its negative for Psi.
  problem.coupling.back() *= bercik ? 0 : 2;
  return problem;
}

RadialModes modes_for(const Patch& patch, const RadialProblem& problem) {
  const double longest = std::max(patch.rows() * patch.dy(), patch.cols() * patch.equator_dx());
  const double narrowest = std::min(patch.cell_dx(0), patch.cell_dx(patch.rows() - 1));
  return reduce(problem, 0.5 * square(kPi / longest), 4.1 * (1 / square(patch.dy()) + 1 / square(narrowest)));
}

}  // namespace

Continuation::Continuation(const Patch& patch, Layers layers, RadialEquation equation, int first_term)
    : patch_(patch),
      problem_(radial_problem(patch, layers, equation)),
      modes_(modes_for(patch, problem_)),
      uniform_(radial_profile(problem_, 0)),
      first_(first_term) {}

void Continuation::fill(const Field<Cell>& source, Sides sides, Expansion& expansion) const {
  const Field<Cell> balanced = without_mean(patch_, source);
  const SeparableSolver poisson(cell_stencil(patch_), cell_transform(patch_, sides));
  const Spectrum spectrum = poisson.forward(-balanced);
  Spectrum solution(patch_.cells());
  const auto solve_into = [&](int term, const SeparableSolver& solver) {
    solver.sweep(spectrum, {0, patch_.rows()}, 0, solution);
    expansion.set_term(term, solver.inverse(solution));
  };
  for (int k = 0; k < rank(); ++k)
    solve_into(first_ + k, {cell_stencil(patch_, modes_.shift[k]), poisson.transform()});
  expansion.set_term(first_ + rank(), balanced);
  solve_into(first_ + rank() + 1, poisson);
}

Weights Continuation::value(int q, int terms) const {
  // (shift - laplacian)^-1 u = (u - w) / shift, and the parts in u add up to the uniform profile.
  Weights weights(0.0, terms);
  for (int k = 0; k < rank(); ++k) weights[first_ + k] = -modes_.amplitude(q, k) / modes_.shift[k];
  weights[first_ + rank() + 1] = uniform_[q];
  return weights;
}

Weights Continuation::source(int q, int terms) const {
  Weights weights(0.0, terms);
  for (int k = 0; k < rank(); ++k) weights[first_ + k] = modes_.amplitude(q, k);
  weights[first_ + rank()] = q == 0 ? 1 : 0;
  return weights;
}

double Continuation::residual(Sides sides, const Expansion& expansion) const {
  const int terms = expansion.terms();
  const int top = static_cast<int>(uniform_.size()) - 1;
  const auto& coupling = problem_.coupling;
  const std::array faces{1, std::min(4, top), std::max(top / 16, 1), top};
  const auto maps = expansion.evaluate(stack(2 * faces.size() + 1, [&](int index) -> Weights {
    if (index == 0) return source(0, terms);
    const int q = faces[(index - 1) / 2];
    const Weights here = value(q, terms);
    if (index % 2 == 1) return problem_.weight[q] * here;
    const Weights above = q < top ? value(q + 1, terms) : Weights(0.0, terms);
    return coupling[q] * (above - here) - coupling[q - 1] * (here - value(q - 1, terms));
  }));
  double worst = 0;
  for (std::size_t k = 1; k < maps.size(); k += 2) {
    worst = std::max(worst, peak(laplacian(patch_, with_ghosts(maps[k], sides)) + maps[k + 1]));
  }
  return worst == 0 ? 0 : worst / peak(maps[0]);
}

Image stack(int count, const std::function<Weights(int)>& weights_of) {
  Image rows({count, static_cast<int>(weights_of(0).size())});
  for (int k = 0; k < count; ++k) {
    const Weights weights = weights_of(k);
    std::copy(std::begin(weights), std::end(weights), rows.row(k));
  }
  return rows;
}

}  // namespace poynting
