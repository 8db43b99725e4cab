#include "steps/nudge.hpp"

#include "drive/nudge.hpp"
#include "grid/synoptic.hpp"
#include "inversion/checks.hpp"
#include "inversion/fluxes.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

using namespace segments;

void align(FieldMap& model, FieldMap& target, const Settings& settings) {
  // A staggered grid of the unpadded size has no padding to match.
  const bool pad = (model.corners && target.corners) ||
                   model.info.frame.cells() != target.info.frame.cells() ||
                   model.info.padding.any() != target.info.padding.any();
  model.stagger(settings, pad);
  target.stagger(settings, pad);
  const Frame& frame = target.info.frame;
  if (!frame.same_rows(model.info.frame)) {
    throw DataError(
        "their grids differ: the target has {} x {} cells from latitude {:.3f}, and the model {} x {} from "
        "{:.3f}; put them on one grid",
        frame.cells().cols, frame.cells().rows, frame.y(0), model.info.frame.cells().cols,
        model.info.frame.cells().rows, model.info.frame.y(0));
  }
  // A patch follows its region, but two maps of the whole Sun are matched by longitude.
  const double columns = frame.patch().is_full_circle() ? model.info.frame.columns_to(frame) : 0;
  const int whole = static_cast<int>(std::lround(columns));
  if (std::abs(columns - whole) > 0.05)
    throw DataError("their columns lie at different longitudes; put them on one grid");
  if (whole != 0) model.staggered = rolled(model.staggered, whole);
}

}  // namespace

Metrics write_nudge(Draft& draft, RecordInfo info, MagneticField rate, std::optional<double> thickness,
                    const Settings& settings, Solvers& solvers) {
  const Patch patch = info.frame.patch();
  require_solvable(patch.cells());
  const auto solver = solvers.get(patch, [&] { return Decomposition(patch); });
  const double net_rate = total(patch, rate.r);
  rate = attainable_rate(patch, std::move(rate));
  Header keywords;
  if (patch.is_global()) keywords.set("FLUXBAL", net_rate, "[Mx/s] Net rate that balancing removed");
  if (thickness) keywords.set("THICKNES", *thickness, "[km] Between the top and bottom rails");
  const std::string parameters =
      fmt::format(R"({{"dt":{},"thickness":{}}})", info.carried.number("DT").value_or(0),
                  thickness ? fmt::format("{}", *thickness) : "null");
  info.provenance.steps.push_back(kNudging.provenance(parameters));
  const RecordWriter writer(draft, info, settings.write, keywords);
  if (thickness) {
    const InductiveField field = solver->field(rate, BoundaryField::FluxImbalance);
    require_horizontal_faraday(patch, field, rate.h);
    const Rails rails = to_rails(field, *thickness);
    writer.write(kNudge, field.e);
    writer.write(kNudgeTop, rails.top);
    writer.write(kNudgeBottom, rails.bottom);
    writer.write(kNudgeRate, rate);
  } else {
    writer.write(kNudge.h, solver->horizontal_field(rate.r, BoundaryField::FluxImbalance));
    writer.write(kNudgeRate.r, rate.r);
  }
  return {};
}

Metrics nudge_to_target(Draft& draft, FieldMap target, std::optional<FieldMap> model,
                        const NudgeRequest& request, const Settings& settings, Solvers& solvers) {
  if (model) align(*model, target, settings);
  target.stagger(settings, true);
  if (model) {
    target.staggered.r -= model->staggered.r;
    if (request.thickness) target.staggered.h = std::move(target.staggered.h) - model->staggered.h;
    target.info.provenance.merge_parents(model->info.provenance);
    target.info.bad_pixels += model->info.bad_pixels;
  }
  target.fill_missing();  // What either lacks does not change.
  MagneticField rate{request.thickness ? 1 / request.seconds * target.staggered.h : FaceVector{},
                     1 / request.seconds * target.staggered.r};
  target.info.carried.set("DT", request.seconds, "[s] Time that the field acts for");
  return write_nudge(draft, std::move(target.info), std::move(rate), request.thickness, settings, solvers);
}

void estimate_nudge(Task& task, Shape cells, std::optional<double> thickness, const Settings& settings) {
  task.bytes = stored_size(cells, thickness ? 10 : 3, settings.write.precision);
  task.uses({&kNudging, &kRounding}, cells);
  if (thickness) task.memory += kNudging.memory(cells);
}

}  // namespace poynting
