#include "commands.hpp"

namespace poynting {

Command match_command() {
  return {
      "match",
      Command::Kind::Converts,
      "Changes E along the edge of the patch, and keeps its curl",
      "Adds a curl-free field, so that E along the boundary becomes zero, or equal to a model's. That is "
      "possible only if "
      "both have the same circulation around the boundary. Otherwise it fails, and prints the difference.",
      "poynting match out --model fields -o matched",
      {{"--model", "INPUT", Arity::Repeated,
        "The model's E, as output or nudge records. Give one record, or one for each time."}},
      [](Invocation& call) {
        return execute(
            match_stage(call.arguments.has("--model") ? MatchedBoundary::OfModel : MatchedBoundary::Zero),
            call);
      },
      match_stage(MatchedBoundary::Zero).scope.steps};
}

}  // namespace poynting
