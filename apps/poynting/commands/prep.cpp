#include "commands.hpp"

namespace poynting {

Command prep_command() {
  return {"prep",
          Command::Kind::Converts,
          "Turns HMI files into input records",
          "Corrects the Doppler velocity, undoes flips of the azimuth, and remaps to Plate Carree. It takes "
          "hmi.sharp_cea_720s and hmi.sharp_720s as they are. For the full discs of hmi.B_720s, choose a "
          "patch with "
          "prep.centre, prep.reference_time and prep.size. With the clean settings, it also cleans input "
          "records.",
          "poynting prep sharps -o input",
          {},
          [](Invocation& call) { return execute(prep_stage(), call); },
          prep_stage().scope.steps};
}

}  // namespace poynting
