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
          "The coarse records still obey Faraday's law, and have the same magnetic flux, energy rate and "
          "helicity rate. "
          "The factor must divide the number of cells. On a padded grid, that number is a multiple of 12.",
          "poynting downsample out --factor 4 -o coarse",
          {{"--factor", "N", Arity::One,
            "Join N by N cells into one. 4x2 joins 4 in longitude and 2 in latitude."}},
          run_downsample,
          downsample_stage({}).scope.steps};
}

}  // namespace poynting
