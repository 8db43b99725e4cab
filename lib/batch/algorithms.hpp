#pragma once

#include "store/recipe.hpp"

namespace poynting {

/// Raise a revision when a change corrects that step's results. They are then computed again, and no others
/// are. The reading of each file has a revision too, which its instrument gives, and so has each inversion.
namespace algorithms {

inline constexpr Algorithm kPrep{"prep", 1};
inline constexpr Algorithm kPatchRotation{"patch rotation", 2};  ///< 2: at the sidereal rate.
inline constexpr Algorithm kDopplerBias{"doppcal", 1};
inline constexpr Algorithm kFlct{"flct", 1};
inline constexpr Algorithm kPad{"pad", 1};
inline constexpr Algorithm kResample{"resample", 1};
inline constexpr Algorithm kPotential{"potential", 1};
inline constexpr Algorithm kTrace{"trace", 1};
inline constexpr Algorithm kNudge{"nudge", 1};
inline constexpr Algorithm kMatch{"match", 1};
inline constexpr Algorithm kDownsample{"downsample", 1};
inline constexpr Algorithm kSynth{"synth", 1};
inline constexpr Algorithm kReport{"report", 2};  ///< 2: the checks allow for a coarse record's rounding.

}  // namespace algorithms

}  // namespace poynting
