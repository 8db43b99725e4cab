#pragma once

#include "inversion/fit/model.hpp"
#include "inversion/velocity.hpp"

namespace poynting::fit {

struct InductionEquations {
  Equations equations;
  Sampling sampling;
};

/// The radial induction equation, smoothed over `smoothing` km, at evenly spaced pixels of `where`.
InductionEquations induction_equations(const Scene& scene, const Bitmap& where, double smoothing,
                                       double seconds);

}  // namespace poynting::fit
