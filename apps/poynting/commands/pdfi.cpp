#include "commands.hpp"

namespace poynting {

Command pdfi_command() {
  return {"pdfi",
          Command::Kind::Converts,
          "PairInverter of input records to output records",
          "Computes the electric field, the Poynting flux and the helicity flux. It pads first where that is "
          "needed, and never tracks.",
          "poynting pdfi tracked -o fields --preset jsoc",
          {},
          [](Invocation& call) { return execute(pdfi_stage(), call); },
          pdfi_stage().scope.steps};
}

}  // namespace poynting
