#include "base/error.hpp"
#include "base/limits.hpp"
#include "commands.hpp"

namespace poynting {
namespace {

int run_resample(Invocation& call) {
  const auto size = call.arguments.pair("--size", limits::kSmallestCells + 1, limits::kAxisLength);
  const auto spacing = call.arguments.number("--spacing", 1e-9, 1e12);
  const int degree = call.arguments.whole("--degree", 3, 9).value_or(9);
  if (size.has_value() == spacing.has_value())
    throw UsageError("resample needs either --size or --spacing; give one");
  if (degree % 2 == 0) throw UsageError("--degree must be 3, 5, 7 or 9, not {}", degree);
  return execute(resample_stage({size ? std::optional(Shape{size->second, size->first}) : std::nullopt,
                                 spacing, static_cast<SplineDegree>(degree)}),
                 call);
}

}  // namespace

Command resample_command() {
  return {"resample",
          Command::Kind::Converts,
          "Input records at another resolution",
          "Interpolates with B-splines, and keeps the outer pixels in place. Padding is dropped. For output "
          "records, use downsample.",
          "poynting resample input --spacing 0.06 -o binned",
          {{"--size", "WxH", Arity::One, "The new width and height, in pixels."},
           {"--spacing", "STEP", Arity::One,
            "The new pixel size, in degrees, or in km on a Cartesian grid. Give this or --size."},
           {"--degree", "N", Arity::One, "The degree of the spline: 3, 5, 7 or 9. The default is 9."}},
          run_resample};
}

}  // namespace poynting
