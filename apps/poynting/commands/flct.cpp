#include "base/error.hpp"
#include "commands.hpp"

namespace poynting {
namespace {

int run_flct(Invocation& call) {
  const std::vector<std::string> images = call.arguments.words("--pair");
  const std::vector<double> latitudes = call.arguments.numbers("--latitudes", -89.9, 89.9);
  if (images.empty() && !latitudes.empty())
    throw UsageError("--latitudes goes with --pair; records have their own");
  if (images.empty()) return execute(flct_stage(), call);
  if (!call.options.inputs.empty()) throw UsageError("--pair takes the place of INPUT; give one of them");
  ImagePairRequest request{images.at(0), images.at(1), {}};
  if (!latitudes.empty()) {
    if (latitudes.at(0) >= latitudes.at(1))
      throw UsageError("--latitudes must rise; give the southern one first");
    request.latitudes = {latitudes[0], latitudes[1]};
  }
  call.options.inputs = images;
  return execute(image_pair_stage(request), call);
}

}  // namespace

Command flct_command() {
  return {"flct",
          Command::Kind::Converts,
          "Adds horizontal velocities to input records",
          "Finds each record's velocity by following the pattern of Br from the record before it to the "
          "record after it. With --pair it tracks any two images, and "
          "writes their shifts in pixels as flct.vx.fits and flct.vy.fits.",
          "poynting flct input -o tracked",
          {{"--pair", "A B", Arity::Two, "Track from image A to image B. Give no INPUT then."},
           {"--latitudes", "SOUTH NORTH", Arity::Two,
            "With --pair: the images are Plate Carree maps, whose first and last rows lie at these latitudes "
            "in degrees."}},
          run_flct,
          flct_stage().scope.steps};
}

}  // namespace poynting
