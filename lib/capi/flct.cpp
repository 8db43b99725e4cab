#include "flct/flct.hpp"

#include "base/text.hpp"
#include "capi/solver.hpp"
#include "flct/flaws.hpp"

using namespace poynting;
using namespace poynting::capi;

namespace {

constexpr FlctOptions kPlainFlct;
constexpr poynting_flct_options kFlctDefaults{sizeof kFlctDefaults,
                                              kPlainFlct.sigma,
                                              kPlainFlct.threshold,
                                              kPlainFlct.low_pass,
                                              0,
                                              0,
                                              kPlainFlct.skip,
                                              0};

FlctOptions options_from(const poynting_flct_options& given) {
  const bool fraction = given.threshold_is_fraction != 0;
  return {given.sigma == 0 ? 0 : within(given.sigma, limits::kFlctSigma, "sigma"),
          within(given.threshold, fraction ? limits::kShare : limits::kFlctThreshold, "threshold"),
          fraction ? ThresholdKind::FractionOfPeak : ThresholdKind::Absolute,
          given.low_pass == 0 ? 0 : within(given.low_pass, limits::kFlctLowPass, "low_pass"),
          given.correct_bias != 0,
          within(unless_zero(given.skip, kFlctDefaults.skip), limits::kFlctSkip, "skip")};
}

}  // namespace

void poynting_flct_options_init(poynting_flct_options* options, size_t size) {
  initialise(options, size, kFlctDefaults);
}

poynting_status poynting_flct(const poynting_solver* solver, const double* first, const double* second,
                              double seconds, const poynting_flct_options* options, double* v_lon,
                              double* v_lat) {
  return on(solver, [&](const Patch& patch) {
    const Field<Corner> before = take<Corner>(first, patch.cells(), "first");
    const Field<Corner> after = take<Corner>(second, patch.cells(), "second");
    const FlctOptions chosen = options_from(adopt_options(options, kFlctDefaults));
    const CornerPair velocity =
        track_velocity(patch, before, after, within(seconds, 1e-9, 1e12, "seconds"), chosen);
    const std::vector<std::string> warnings =
        find_flaws(patch, before, after, velocity, seconds, chosen).warnings(kUsualLongShifts);
    if (!warnings.empty()) warn("FLCT's shifts " + join(warnings, ". They "));
    if (peak(velocity.lon) == 0 && !has_pixels_to_track(before, after, chosen))
      warn(
          fmt::format("no pixel reaches the threshold of {:g}, so all velocities are 0; for images that are "
                      "not in G, lower the threshold",
                      chosen.threshold));
    give(velocity.lon, v_lon);
    give(velocity.lat, v_lat);
  });
}
