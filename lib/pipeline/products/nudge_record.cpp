#include "pipeline/products/nudge_record.hpp"

#include "drive/nudge.hpp"
#include "inversion/fluxes.hpp"
#include "record/segments.hpp"

namespace poynting {

using namespace segments;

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
  info.provenance.steps.push_back({"NUDGING", "poynting nudge", parameters});
  const RecordWriter writer(draft, info, settings.write, keywords);
  if (thickness) {
    const InductiveField field = solver->field(rate, RimField::FluxImbalance);
    const Rails rails = to_rails(field, *thickness);
    writer.write(kNudge, field.e);
    writer.write(kNudgeTop, rails.top);
    writer.write(kNudgeBottom, rails.bottom);
    writer.write(kNudgeRate, rate);
  } else {
    writer.write(kNudge.h, solver->horizontal_field(rate.r, RimField::FluxImbalance));
    writer.write(kNudgeRate.r, rate.r);
  }
  return {};
}

void estimate_nudge(Task& task, Shape cells, std::optional<double> thickness, const Settings& settings) {
  task.bytes = stored_size(cells, thickness ? 10 : 3, settings.write.precision);
  task.memory += 8.0 * (thickness ? 32 : 16) * static_cast<double>(cells.size());
}

}  // namespace poynting
