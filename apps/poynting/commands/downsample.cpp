#include "base/error.hpp"
#include "base/limits.hpp"
#include "commands.hpp"

namespace poynting {
namespace {

int run_downsample(Invocation& call) {
  const auto factor = call.arguments.pair("--factor", 1, limits::kAxisLength);
  if (!factor) throw UsageError("downsample needs a factor; give it like --factor 4");
  return execute(downsample_stage({factor->second, factor->first}), call);
}

}  // namespace

Command downsample_command() {
  return {"downsample",
          Command::Kind::Converts,
          "Output records on a coarser grid",
          "Keeps Faraday's law, the magnetic flux and the totals of the flux maps. The factor must divide "
          "the number of cells; padded grids divide by 12.",
          "poynting downsample out --factor 4 -o coarse",
          {{"--factor", "N", Arity::One,
            "The fine cells in a coarse one, each way. LONxLAT, such as 4x2, gives two factors."}},
          run_downsample,
          downsample_stage({}).scope.steps};
}

}  // namespace poynting
