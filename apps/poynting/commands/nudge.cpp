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
  return {
      "nudge",
      Command::Kind::Converts,
      "The electric field that turns one magnetic field into another",
      "With --target, it gives the E that turns the model's B into the target's in --dt seconds. With output "
      "records as INPUT, it gives the E that drives the change of B in the weak field outside the mask.",
      "poynting nudge --target input --dt 3600 -o growth",
      {{"--target", "INPUT", Arity::Repeated, "The field to reach: records or a lone map."},
       {"--model", "INPUT", Arity::Repeated,
        "The field to start from: one record, or one at each time. The default is zero."},
       {"--dt", "SECONDS", Arity::One, "How long the electric field acts."},
       {"--thickness", "KM", Arity::One,
        "Drive all three components of B. E is then given on the edges of a layer of voxels of this "
        "thickness."}},
      run_nudge,
      nudge_stage({}).scope.steps};
}

}  // namespace poynting
