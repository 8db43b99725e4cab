#pragma once

#include "prep/doppler.hpp"
#include "record/info.hpp"
#include "resume/declaration.hpp"

namespace poynting {

std::vector<Condition> prep_conditions();

inline const Declaration kPrep{{"prep", 1},
                               "CALIBRATION,REMAPPING",
                               "poynting prep",
                               {keys::kObserved},
                               0,
                               "the input is HMI data that must be remapped",
                               false,
                               prep_conditions()};
/// A patch of a full disc follows the Sun's rotation. Revision 2 has the sidereal rate.
inline const Declaration kPatchRotation{{"patch rotation", 2}};

inline constexpr int kFewestBiasPixels = 50;
/// Records a measured bias, with a warning if it rests on too few pixels.
void note_bias(RecordInfo& info, DopplerBias bias, const std::string& label);

}  // namespace poynting
