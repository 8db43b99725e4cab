#include "commands.hpp"

namespace poynting {

Command run_command() {
  return {"run",
          Command::Kind::Converts,
          "HMI data or input records to output records: the main job",
          "Does whatever the input needs, in memory: prep, flct, pad and pdfi. A repeated run computes only "
          "what is new or changed.",
          "poynting run sharps -o out",
          {},
          [](Invocation& call) { return execute(run_stage(), call); },
          run_stage().scope.steps};
}

}  // namespace poynting
