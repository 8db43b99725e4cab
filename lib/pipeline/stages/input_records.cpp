// The stages that turn each record into an input record: prep, flct, pad and resample.

#include "base/error.hpp"
#include "pipeline/data/tracking.hpp"
#include "pipeline/stages/stages.hpp"
#include "record/names.hpp"

namespace poynting {
namespace {

constexpr double kWorkingArrays = 16;

/// Completes the task for record k, and returns what makes its record, or nothing to drop the task.
using Maker = std::function<std::function<InputRecord()>(const Observations& source, int k, Task& task)>;

struct Conversion {
  std::string name;
  std::vector<Family> families;
  Parts parts;
  std::vector<std::string_view> settings;
  std::string arguments = {};
};

void plan_conversion(const PlanInput& input, Plan& plan, const Conversion& conversion, const Maker& maker) {
  const Settings& settings = input.settings;
  const auto caches = RecordCaches::for_plan(plan, settings);
  note_reads(plan, conversion.families, conversion.parts);
  for (const Series* series : series_of(input.catalog, conversion.families, plan)) {
    const auto source =
        std::make_shared<const Observations>(*series, settings, conversion.parts, caches, plan);
    const std::uint64_t hash =
        settings_hash(settings, series->family, conversion.settings, conversion.arguments);
    for (int k = 0; k < source->timeline().size(); ++k) {
      const Time time = source->timeline()[k].time;
      Task task =
          source->task(record_name(Family::Input, series->number, time), time, k, conversion.name, hash);
      source->depend(task.recipe, k);
      task.bytes = stored_size(source->corners(k), source->files(k), Storage::Float64);
      task.memory = source->memory(k) + 8 * kWorkingArrays * static_cast<double>(source->corners(k).size());
      const auto make = maker(*source, k, task);
      if (!make) continue;
      task.write = [source, make, &settings](Draft& draft) {
        const InputRecord record = make();
        write_input(draft, record, settings.write);
        const auto bias = record.info.carried.number("DOPPBIAS");
        return bias ? Figures{{"DOPPBIAS", *bias}} : Figures{};
      };
      plan.tasks.push_back(std::move(task));
    }
  }
}

/// Scales a task's estimates from one shape to another.
void resize(Task& task, Shape from, Shape to) {
  const double ratio = static_cast<double>(to.size()) / static_cast<double>(from.size());
  task.bytes *= ratio;
  task.memory *= std::max(ratio, 1.0);
}

Shape resampled_cells(const Frame& frame, const ResampleRequest& request) {
  if (request.corners) return {request.corners->rows - 1, request.corners->cols - 1};
  const auto count = [&](double extent) {
    return static_cast<int>(std::lround(std::min(extent / request.spacing.value_or(1), 1e9)));
  };
  return {count(frame.cells().rows * frame.step_y()), count(frame.cells().cols * frame.step_x())};
}

InputRecord resampled(InputRecord record, const ResampleRequest& request) {
  const Shape cells = resampled_cells(record.info.frame, request);
  require_solvable(record.info.frame.cells());
  require_solvable(cells);
  record.data = map_components(record.data, [&](const Field<Corner>& field) {
    return Field<Corner>(resample(field, Corner::shape(cells), request.degree));
  });
  record.info.frame = record.info.frame.with_cells(cells);
  const std::string parameters = fmt::format(R"({{"size":[{},{}],"degree":{}}})", cells.cols + 1,
                                             cells.rows + 1, static_cast<int>(request.degree));
  record.info.lineage.steps.push_back({"RESAMPLING", "poynting resample", parameters});
  return record;
}

}  // namespace

Stage prep_stage() {
  return {"prep", "HMI records (Br, Bp and Bt, or field, inclination and azimuth)",
          [](const PlanInput& input, Plan& plan) {
            plan_conversion(input, plan, {"prep", {Family::SharpCea, Family::Ccd}, {}, {}},
                            [](const Observations& source, int k, Task& /*task*/) {
                              return [&source, k] { return *source.load(k); };
                            });
          }};
}

Stage flct_stage() {
  return {"flct", "input records ('poynting prep' makes them from HMI's)",
          [](const PlanInput& input, Plan& plan) {
            const Settings& settings = input.settings;
            const auto maker = [&](const Observations& source, int k,
                                   Task& task) -> std::function<InputRecord()> {
              const Tracking tracking(source, settings, settings.tracking_ends);
              if (!tracking.can_track(k)) {
                const Severity severity =
                    settings.tracking_ends == TrackingEnds::Skip ? Severity::Warning : Severity::Skipped;
                plan.notes.push_back({severity,
                                      label_of(source.series(), source.timeline()[k]) +
                                          " is skipped: it lacks a neighbour to be tracked with",
                                      task.time});
                return nullptr;
              }
              tracking.depend(task.recipe, k);
              task.bytes += stored_size(source.corners(k), 2, Storage::Float64);
              return [tracking, k] { return tracking.tracked(k); };
            };
            plan_conversion(input, plan, {"flct", {Family::Input}, {.velocity = false}, {"flct."}}, maker);
          }};
}

Stage pad_stage() {
  return {
      "pad", "input records ('poynting prep' makes them from HMI's)", [](const PlanInput& input, Plan& plan) {
        const Settings& settings = input.settings;
        plan_conversion(input, plan, {"pad", {Family::Input}, {}, {"pad."}},
                        [&](const Observations& source, int k, Task& task) {
                          resize(task, source.corners(k), source.padded_corners(k));
                          return [&source, &settings, k] {
                            return naming(source.path(k), [&] { return padded(*source.load(k), settings); });
                          };
                        });
      }};
}

Stage resample_stage(ResampleRequest request) {
  return {"resample", "input records ('poynting prep' makes them from HMI's)",
          [request](const PlanInput& input, Plan& plan) {
            const Shape size = request.corners.value_or(Shape{});
            const std::string arguments =
                fmt::format("{} {} {} {}", size.cols, size.rows, request.spacing.value_or(0),
                            static_cast<int>(request.degree));
            plan_conversion(input, plan, {"resample", {Family::Input}, {}, {}, arguments},
                            [&](const Observations& source, int k, Task& task) {
                              if (request.corners) resize(task, source.corners(k), size);
                              return [&source, request, k] {
                                return naming(source.path(k),
                                              [&] { return resampled(unpadded(*source.load(k)), request); });
                              };
                            });
            if (plan.usable_records == 0 &&
                !series_of(input.catalog, {Family::Output, Family::Nudge}, plan).empty()) {
              plan.notes.push_back({Severity::Refused,
                                    "electric fields cannot be resampled: an interpolated E no longer has "
                                    "the curl that the interpolated B needs, "
                                    "which breaks Faraday's law; resample the input records and run pdfi on "
                                    "them, or use downsample, which keeps it"});
            }
          }};
}

}  // namespace poynting
