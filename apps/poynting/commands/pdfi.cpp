#include "commands.hpp"
#include "shared_options.hpp"

namespace poynting {

Command pdfi_command() {
  return {"pdfi",
          Command::Kind::Converts,
          "The electric field and the fluxes, from pairs of input records",
          "Computes the electric field, the Poynting flux and the helicity flux. It pads the records if they "
          "are not "
          "padded yet. It does not track velocities: use flct first, or run.",
          "poynting pdfi tracked -o fields --preset jsoc",
          {method_option()},
          [](Invocation& call) { return execute(pdfi_stage(), call); },
          pdfi_stage().scope.steps,
          method_assignments};
}

}  // namespace poynting
