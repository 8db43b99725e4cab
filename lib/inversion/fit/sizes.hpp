#pragma once

#include "inversion/fit/system.hpp"

namespace poynting::fit {

struct ChosenSizes {
  Sizes sizes;
  int rounds = 0;
  bool settled = false;
};

/// The sizes under which the data are most likely, found from `start` on, and no smaller than `least`. A
/// large patch is sampled.
ChosenSizes choose_sizes(const Design& design, const Equations& equations, Sampling sampling, Sizes start,
                         const Sizes& least);

}  // namespace poynting::fit
