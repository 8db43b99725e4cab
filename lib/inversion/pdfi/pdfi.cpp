#include "grid/operators.hpp"
#include "inversion/pdfi/terms.hpp"

namespace poynting {
namespace {

/// Fisher et al. (2020), eq. 28: the inductive field, plus three gradients.
class Pdfi final : public Inversion {
 public:
  explicit Pdfi(const Patch& patch) : flct_solver_(patch, Ends::Wall), iterative_(patch) {}

  void complete(const Problem& problem, const InversionOptions& all, Solution& solution) const override {
    const PdfiOptions& options = all.pdfi;
    const Patch& patch = problem.patch();
    const auto add = [&](Term term, ScalarPotential potential) {
      subtract_gradient(patch, potential.psi, solution.e.h);
      if (!potential.dpsi_dr.empty()) solution.e.r -= potential.dpsi_dr;
      if (options.keep_terms) solution.terms[term] = field_of(patch, std::move(potential));
    };
    if (options.terms.doppler)
      add(Term::Doppler, doppler_potential(iterative_, problem.mean, solution.masks.corner, options));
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
  static constexpr Method kMethod{"pdfi", 1, {}, [](const Patch& patch) -> std::unique_ptr<const Inversion> {
                                    return std::make_unique<Pdfi>(patch);
                                  }};
  return kMethod;
}

}  // namespace poynting
