#include "stages/conversion.hpp"
#include "stages/stages.hpp"

namespace poynting {

Stage prep_stage() {
  return {"prep",
          "HMI records (Br, Bp and Bt, or field, inclination and azimuth)",
          [](const PlanInput& input, Plan& plan) {
            plan_conversion(input, plan, {kPrep, {Family::Observed}, {}},
                            [](const InputSeries& source, int k, Task& /*task*/) {
                              return [&source, k] { return *source.load(k); };
                            });
          },
          {{&kPrep}}};
}

}  // namespace poynting
