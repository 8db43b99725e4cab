#include "commands.hpp"

namespace poynting {

Command doppcal_command() {
  return {"doppcal",
          Command::Kind::Converts,
          "The convective bias of the Doppler velocity, from full discs",
          "Writes doppcal.csv, which prep and run take as the setting prep.bias_table.",
          "poynting doppcal discs -o bias",
          {{"--masks", "", Arity::Flag, "Also writes the inversion lines that the bias is measured on."}},
          [](Invocation& call) {
            return execute(doppcal_stage(call.arguments.has("--masks") ? PilMasks::Write : PilMasks::Skip,
                                         call.options.output),
                           call);
          },
          doppcal_stage(PilMasks::Skip, "").scope.steps};
}

}  // namespace poynting
