#include "base/error.hpp"
#include "commands.hpp"

namespace poynting {
namespace {

int run_nudge(Invocation& call) {
  const Arguments& arguments = call.arguments;
  const auto thickness = arguments.number("--thickness", 1e-9, 1e12);
  const auto seconds = arguments.number("--dt", 1e-9, 1e12);
  if (!arguments.has("--target")) {
    if (seconds || arguments.has("--model"))
      throw UsageError("--model and --dt go with --target; give it, or give output records alone as INPUT");
    return execute(series_nudge_stage(thickness), call);
  }
  if (!call.options.inputs.empty())
    throw UsageError("--target takes the place of INPUT; quote a glob, so that it stays one word");
  if (!seconds) throw UsageError("--target needs --dt, the seconds in which to reach it");
  call.options.inputs = arguments.words("--target");
  return execute(nudge_stage({*seconds, arguments.has("--model"), thickness}), call);
}

}  // namespace

Command nudge_command() {
  return {"nudge",
          Command::Kind::Converts,
          "The electric field that turns one magnetic field into another",
          "With --target, gives the field that turns the model into the target in --dt seconds. With output "
          "records as INPUT, gives for each the field that makes up for what the masks left out.",
          "poynting nudge --target input --dt 3600 -o growth",
          {{"--target", "INPUT", Arity::Repeated, "The field to reach: records or a lone map."},
           {"--model", "INPUT", Arity::Repeated,
            "The field to start from: one record, or one at each time. The default is zero."},
           {"--dt", "SECONDS", Arity::One, "The time that the field acts for."},
           {"--thickness", "KM", Arity::One,
            "Drives all three components, on the rails of a layer of voxels this thick."}},
          run_nudge,
          nudge_stage({}).scope.steps};
}

}  // namespace poynting
