#include "stages/conversion.hpp"
#include "stages/stages.hpp"

namespace poynting {

Stage prep_stage() {
  return {"prep",
          "HMI records (Br, Bp and Bt, or field, inclination and azimuth)",
          [](const PlanInput& input, Plan& plan) {
            // Input records need nothing but cleaning.
            const bool cleans = settings_json(input.settings, {keys::kCleaning}) != "{}";
            const auto families =
                cleans ? std::vector{Family::Observed, Family::Input} : std::vector{Family::Observed};
            plan_conversion(input, plan, {kPrep, families, {.cleaned = true}},
                            [](const InputSeries& source, int k, Task& /*task*/) {
                              return [&source, k] { return *source.load(k); };
                            });
          },
          {cleaning_steps()}};
}

}  // namespace poynting
