#include "stages/conversion.hpp"
#include "stages/stages.hpp"

namespace poynting {

Stage pad_stage() {
  return {"pad",
          kWantsInput,
          [](const PlanInput& input, Plan& plan) {
            const Settings& settings = input.settings;
            plan_conversion(input, plan, {kPadding, {Family::Input}, {}},
                            [&](const InputSeries& source, int k, Task& task) {
                              resize(task, source.corners(k), source.padded_corners(k));
                              return [&source, &settings, k] {
                                return with_context(source.path(k),
                                                    [&] { return padded(*source.load(k), settings); });
                              };
                            });
          },
          {{&kPadding}}};
}

}  // namespace poynting
