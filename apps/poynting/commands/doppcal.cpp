#include "commands.hpp"

namespace poynting {

Command doppcal_command() {
  return {"doppcal",
          Command::Kind::Converts,
          "The convective bias of the Doppler velocity, from full discs",
          "Writes doppcal.csv. Give that file to prep or run with the setting prep.bias_table.",
          "poynting doppcal discs -o bias",
          {{"--masks", "", Arity::Flag,
            "Also write maps of the polarity inversion lines on which the bias is measured."}},
          [](Invocation& call) {
            return execute(doppcal_stage(call.arguments.has("--masks") ? PilMasks::Write : PilMasks::Skip,
                                         call.options.output),
                           call);
          },
          doppcal_stage(PilMasks::Skip, "").scope.steps};
}

}  // namespace poynting
