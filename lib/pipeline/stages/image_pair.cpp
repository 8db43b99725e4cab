#include "base/angles.hpp"
#include "base/hash.hpp"
#include "instruments/segment_image.hpp"
#include "pipeline/products/doubts.hpp"
#include "pipeline/stages/stages.hpp"

namespace poynting {
namespace {

Shifts shifts_between(const Image& first, const Image& second, const ImagePairRequest& request,
                      const FlctOptions& options) {
  const Shape cells{first.rows() - 1, first.cols() - 1};
  require_solvable(cells);
  if (!request.latitudes) return track(first, second, options);
  // With square pixels, a radius that makes one of them 1 km on the equator, and 1 s, velocities are shifts.
  const auto [south, north] = *request.latitudes;
  const double step = (north - south) * kDegree / cells.rows;
  CornerPair shifts = track_velocity(Patch::spherical(cells, south * kDegree, step, step, 1 / step),
                                     Field<Corner>(first), Field<Corner>(second), 1, options);
  return {std::move(shifts.lon), std::move(shifts.lat)};
}

Metrics write_shifts(Draft& draft, const ImagePairRequest& request, const Settings& settings) {
  const FitsImage first(request.first);
  const FitsImage second(request.second);
  if (first.shape() != second.shape() || first.planes() != 1 || second.planes() != 1) {
    throw DataError("{} and {} are not two images of one shape; crop them to one", first.path(),
                    second.path());
  }
  const Shifts shifts = with_context(
      first.path(), [&] { return shifts_between(first.read(), second.read(), request, settings.flct); });
  Provenance provenance{{{"TRACKING", "poynting flct", settings_json(settings, {"flct."})}}, {}, {}};
  provenance.warnings = doubts_about_tracking("the two images", shifts.x, shifts.y, settings.flct.threshold);
  add_parent(provenance, first);
  add_parent(provenance, second);
  for (const auto& [name, shift] : {std::pair("vx", &shifts.x), std::pair("vy", &shifts.y)}) {
    Header header;
    header.set("CONTENT", "Shift from the first image to the second");
    header.set("BUNIT", "pixel");
    header.set("POYNTFMT", kRecordFormat);
    provenance.write(header);
    SegmentFile file(draft, fmt::format("flct.{}.fits", name), header,
                     {shift->shape(), 0, settings.write.precision, settings.write.compression});
    file.add(*shift);
    file.finish();
  }
  return {};
}

}  // namespace

Stage image_pair_stage(ImagePairRequest request) {
  const auto plan = [request = std::move(request)](const PlanInput& input, Plan& plan) {
    const Shape shape = find_image(request.first).shape;
    const auto [south, north] = request.latitudes.value_or(std::pair(0, 0));
    Task task;
    task.name = "flct";
    task.recipe.maker = "flct";
    task.recipe.settings = Hash()
                               .add(settings_json(input.settings, {"flct.", "output."}))
                               .add(fmt::format("{} {}", south, north))
                               .value();
    task.recipe.uses(algorithms::kFlct);
    task.recipe.given.emplace(Time{0}, content_fingerprint(request.first));
    task.recipe.given.emplace(Time{1}, content_fingerprint(request.second));
    task.bytes = stored_size(shape, 2, input.settings.write.precision);
    task.memory = 8.0 * 14 * static_cast<double>(shape.size());
    task.write = [&request, &settings = input.settings](Draft& draft) {
      return write_shifts(draft, request, settings);
    };
    plan.tasks.push_back(std::move(task));
    plan.usable_records = 1;
  };
  return {"flct", "images", plan, {{"flct.", "output."}, "pair"}, Stage::Input::None};
}

}  // namespace poynting
