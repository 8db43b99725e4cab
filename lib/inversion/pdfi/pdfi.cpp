#include "base/angles.hpp"
#include "grid/operators.hpp"
#include "inversion/pdfi/terms.hpp"

namespace poynting {
namespace {

/// The energy and helicity rates of cE_h = -grad(psi), summed on the corners of the mask. By parts, the
/// helicity rate is twice the integral of Br psi, with psi counted from its mean on the north and south
/// walls.
Rates rates_of(const Patch& patch, const Field<Corner>& psi, const Midpoint& mean, const Mask<Corner>& mask) {
  double walls = 0;
  for (int i = 0; i < psi.cols(); ++i) walls += (psi(0, i) + psi(patch.rows(), i)) / (2 * psi.cols());
  Rates sums{0, 0};
  for (int j = 1; j < patch.rows(); ++j) {
    const double dx = patch.edge_dx(j);
    for_each_run(mask, j, [&](int first, int end) {
      for (int i = std::max(first, 1); i < std::min(end, patch.cols()); ++i) {
        const Vec3 b = mean.b(j, i);
        sums.energy +=
            (psi(j + 1, i) - psi(j - 1, i)) * dx * b.x - (psi(j, i + 1) - psi(j, i - 1)) * patch.dy() * b.y;
        sums.helicity += (psi(j, i) - walls) * b.z * dx * patch.dy();
      }
    });
  }
  return {sums.energy * square(kCmPerKm) * kCmPerKm / (8 * kPi),
          2 * sums.helicity * square(square(kCmPerKm))};
}

/// Fisher et al. (2020), eq. 28: the inductive field, plus three gradients.
class Pdfi final : public Inversion {
 public:
  explicit Pdfi(const Patch& patch) : flct_solver_(patch, Ends::Wall), iterative_(patch) {}

  void complete(const Problem& problem, const InversionOptions& all, Solution& solution) const override {
    const PdfiOptions& options = all.pdfi;
    const Patch& patch = problem.patch();
    const auto add = [&](Term term, ScalarPotential potential) {
      if (term == Term::Doppler)
        solution.doppler_rates = rates_of(patch, potential.psi, problem.mean, solution.masks.corner);
      subtract_gradient(patch, potential.psi, solution.e.h);
      for_each_row(potential.dpsi_dr.rows(), [&](int j) {
        for_each_run(problem.masks.corner, j, [&](int first, int end) {
          for (int i = first; i < end; ++i) solution.e.r(j, i) -= potential.dpsi_dr(j, i);
        });
      });
      if (options.keep_terms) solution.terms[term] = field_of(patch, std::move(potential));
    };
    if (options.terms.doppler)
      add(Term::Doppler, doppler_potential(iterative_, problem.mean,
                                           without(solution.masks.corner, problem.without_doppler), options));
    if (options.terms.flct) {
      add(Term::Flct,
          {flct_potential(patch, flct_solver_, problem.mean, problem.masks, options.sigma_pil), {}});
    }
    if (options.terms.ideal)
      add(Term::Ideal,
          ideal_potential(iterative_, problem.mean, problem.masks.corner, solution.e, options.iterations));
  }

 private:
  CornerSolver flct_solver_;
  IterativeMethod iterative_;
};

}  // namespace

const Method& pdfi_method() {
  static constexpr Method kMethod{
      "pdfi", 1, {}, Method::Finds::Field, [](const Patch& patch) -> std::unique_ptr<const Inversion> {
        return std::make_unique<Pdfi>(patch);
      }};
  return kMethod;
}

}  // namespace poynting
