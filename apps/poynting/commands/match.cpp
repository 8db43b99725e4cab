#include "commands.hpp"

namespace poynting {

Command match_command() {
  return {
      "match",
      Command::Kind::Converts,
      "Changes the tangential E on the boundary, and keeps its curl",
      "Adds the curl-free field that makes the boundary's field zero, or equal to a model's. It fails, with "
      "the size of the mismatch, where the two boundaries differ in circulation.",
      "poynting match out --model fields -o matched",
      {{"--model", "INPUT", Arity::Repeated,
        "Output or nudge records whose boundary to match: one, or one at each time."}},
      [](Invocation& call) {
        return execute(
            match_stage(call.arguments.has("--model") ? MatchedBoundary::OfModel : MatchedBoundary::Zero),
            call);
      },
      match_stage(MatchedBoundary::Zero).scope.steps};
}

}  // namespace poynting
