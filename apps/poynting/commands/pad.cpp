#include "commands.hpp"

namespace poynting {

Command pad_command() {
  return {"pad",
          Command::Kind::Converts,
          "Surrounds input records with zeros",
          "Adds about pad.guess cells on each side. A padded record is never padded twice.",
          "poynting pad tracked -o padded",
          {},
          [](Invocation& call) { return execute(pad_stage(), call); },
          pad_stage().scope.steps};
}

}  // namespace poynting
