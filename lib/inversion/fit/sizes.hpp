#pragma once

#include "inversion/fit/system.hpp"

namespace poynting::fit {

/// The sizes under which the data are most likely, found from `start` on, and no smaller than `least`. A
/// large patch is sampled.
Sizes choose_sizes(const Design& design, const Equations& equations, Sampling sampling, Sizes start,
                   const Sizes& least);

}  // namespace poynting::fit
