#include "commands.hpp"
#include "shared_options.hpp"

namespace poynting {

Command run_command() {
  return {"run",
          Command::Kind::Converts,
          "The main job: the electric field and the fluxes, from HMI files or input records",
          "Does the steps prep, flct, pad and pdfi as far as the input needs them, and writes only the final "
          "records. A repeated run computes only "
          "what is new or changed. For the budget of a real region, add --preset budget.",
          "poynting run sharps -o out",
          {method_option()},
          [](Invocation& call) { return execute(run_stage(), call); },
          run_stage().scope.steps,
          method_assignments};
}

}  // namespace poynting
