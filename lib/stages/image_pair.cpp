#include "base/hash.hpp"
#include "instruments/segment_image.hpp"
#include "stages/stages.hpp"
#include "steps/tracking.hpp"

namespace poynting {

Stage image_pair_stage(ImagePairRequest request) {
  const auto plan = [request = std::move(request)](const PlanInput& input, Plan& plan) {
    const Shape shape = find_image(request.first).shape;
    const auto [south, north] = request.latitudes.value_or(std::pair(0, 0));
    Task task;
    task.name = "flct";
    task.recipe.maker = "flct";
    task.recipe.settings = Hash()
                               .add(settings_json(input.settings, keys_of({&kTracking, &kImageShifts})))
                               .add(fmt::format("{} {}", south, north))
                               .value();
    task.uses({&kTracking, &kImageShifts}, shape);
    task.recipe.given.emplace(Time{0}, content_fingerprint(request.first));
    task.recipe.given.emplace(Time{1}, content_fingerprint(request.second));
    task.bytes = stored_size(shape, 2, input.settings.write.precision);
    task.write = [&request, &settings = input.settings](Draft& draft) {
      return write_shifts(draft, request, settings);
    };
    plan.tasks.push_back(std::move(task));
    plan.usable_records = 1;
  };
  return {"flct", "images", plan, {{&kTracking, &kImageShifts}, "pair"}, InputKind::None};
}

}  // namespace poynting
