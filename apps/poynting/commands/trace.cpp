#include "commands.hpp"

namespace poynting {

Command trace_command() {
  return {"trace",
          Command::Kind::Converts,
          "Field lines of the potential field, and maps of open flux",
          "Takes the same input and settings as the command potential. It follows a line up from every cell, "
          "and writes "
          "maps of "
          "open field, expansion factor, length and apex height.",
          "poynting trace sharps -o lines --set potential.layers=100",
          {{"--seeds", "FILE", Arity::One,
            "Also write the lines through the points of this CSV file, whose header is lon,lat,height."}},
          [](Invocation& call) {
            const bool seeded = call.arguments.has("--seeds");
            return execute(
                trace_stage(seeded ? read_seeds(call.arguments.word("--seeds")) : std::vector<Place>{}),
                call);
          },
          trace_stage({}).scope.steps};
}

}  // namespace poynting
