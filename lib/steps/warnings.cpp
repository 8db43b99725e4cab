#include "steps/warnings.hpp"

#include <fmt/format.h>

#include "base/angles.hpp"
#include "clean/edge.hpp"

namespace poynting {
namespace {

constexpr double kHour = 3600;
/// Supergranules and moving magnetic features cross many pixels in this time.
constexpr double kLongestInterval = 4 * kHour;
/// A simulation's clock need not be the Sun's.
constexpr double kLongestFlatInterval = 24 * kHour;
/// A patch labelled in Stonyhurst longitude moves at the Sun's synodic rate, and none moves faster.
constexpr double kFastestDrift = 15 / (24 * kHour);
constexpr double kSlackDegrees = 3;

}  // namespace

std::set<std::string> warnings_about(const InputRecord& first, const RecordInfo& after,
                                     const Solution& solution, double bmin) {
  const RecordInfo& before = first.info;
  std::set<std::string> warnings;
  const auto warn = [&](const std::string& text) {
    warnings.insert(
        fmt::format("the pair of region {} from {} {}", before.number, jsoc_time(before.t_rec), text));
  };
  const bool flat = before.frame.geometry() == Geometry::Cartesian;
  const double seconds = after.t_obs - before.t_obs;
  if (seconds > (flat ? kLongestFlatInterval : kLongestInterval)) {
    warn(fmt::format(
        "spans {:.1f} hours, in which the field changes too much to be followed; add the records in between",
        seconds / kHour));
  }
  const double degrees = std::abs(degrees_between(before.frame.x(0), after.frame.x(0)));
  if (!flat && degrees > kSlackDegrees + kFastestDrift * seconds)
    warn(
        fmt::format("lies {:.1f} degrees apart in longitude, so it shows two places; check CRVAL1 and the "
                    "region's number",
                    degrees));
  if (is_empty(solution.masks.corner)) {
    warn(
        fmt::format("has an empty mask, so its fluxes are 0: no pixel reaches {:g} G at both times; lower "
                    "pdfi.bmin, or check BUNIT",
                    bmin));
  } else if (solution.before.r == solution.after.r) {
    warn("has the same Br at both times; check that one record is not a copy of the other");
  }
  const bool has_edges = flat || before.frame.cells().cols * before.frame.step_x() < 359;
  if (has_edges && has_strong_edge(first.data, before.padding.inside(first.data.b->r.shape())))
    warn(
        "has strong field on the edge of the patch; flux that crosses the edge can make the rates wrong by a "
        "factor of two, so use a patch that holds the whole spot");
  for (const std::string& text : solution.warnings) warn(text);
  return warnings;
}

std::set<std::string> warnings_about_tracking(const std::string& label, const Image& x, const Image& y,
                                              double threshold) {
  const auto moves = [](double value) { return std::abs(value) > 0; };
  if (std::any_of(x.begin(), x.end(), moves) || std::any_of(y.begin(), y.end(), moves)) return {};
  return {
      fmt::format("nothing was tracked in {}, so every velocity is 0; lower flct.threshold, which is {:g}, "
                  "or check the units",
                  label, threshold)};
}

}  // namespace poynting
