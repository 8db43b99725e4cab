#include "stages/conversion.hpp"
#include "stages/stages.hpp"
#include "steps/tracking.hpp"

namespace poynting {

Stage flct_stage() {
  return {
      "flct",
      kWantsInput,
      [](const PlanInput& input, Plan& plan) {
        const Settings& settings = input.settings;
        const auto maker = [&](const InputSeries& source, int k, Task& task) -> std::function<InputRecord()> {
          const Tracking tracking(source, settings, settings.tracking_ends);
          if (!tracking.can_track(k)) {
            const Severity severity =
                settings.tracking_ends == TrackingEnds::Skip ? Severity::Warning : Severity::Skipped;
            plan.notes.push_back({severity,
                                  label_of(source.series(), source.timeline()[k]) +
                                      " is skipped: it lacks a neighbour to be tracked with",
                                  task.time, source.timeline().size() < std::ssize(source.series().records)});
            return nullptr;
          }
          tracking.depend(task, k);
          task.bytes += stored_size(source.corners(k), 2, Storage::Float64);
          return [tracking, k] { return tracking.tracked(k); };
        };
        plan_conversion(input, plan, {kTracking, {Family::Input}, {.velocity = false}}, maker);
      },
      {{&kTracking}}};
}

}  // namespace poynting
