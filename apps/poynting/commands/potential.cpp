#include "commands.hpp"

namespace poynting {

Command potential_command() {
  return {
      "potential",
      Command::Kind::Converts,
      "The potential field of each record, or of a synoptic map",
      "Takes input records, output records, SHARPs or a single map of Br. It writes the photospheric field "
      "and the energies.",
      "poynting potential sharps -o potential --volume --set potential.max_height=20000",
      {{"--volume", "", Arity::Flag,
        "Also write the field in the volume. The setting potential.cubes chooses which cubes."}},
      [](Invocation& call) {
        return execute(potential_stage(call.arguments.has("--volume") ? Volume::Write : Volume::Skip), call);
      },
      potential_stage(Volume::Skip).scope.steps};
}

}  // namespace poynting
