#include "steps/match.hpp"

#include "drive/match.hpp"

namespace poynting {
namespace {

/// What storage and the solvers can have done to a value.
double error_bound(const RecordReader& reader, const EdgeSegments& segments, const EdgeVector& e) {
  return reader.rounding(segments.list()) + 1e-11 * std::max(peak(e.lon), peak(e.lat));
}

}  // namespace

OutputRecord matched(RecordReader& reader, std::optional<Model> model) {
  reader.require_finite();
  OutputRecord record = read_output(reader);
  Solution& solution = record.solution;
  const Patch patch = record.info.frame.patch();
  double rounding = error_bound(reader, segments::kElectric.h, solution.e.h);
  Walls wanted;
  if (model) {
    RecordReader other(*model->series, *model->record, model->field().list());
    other.require_finite();
    if (!other.info().frame.same_rows(record.info.frame))
      throw DataError("the grid of the model {} differs; put both on one grid", other.path());
    const EdgeVector e = other.take(model->field());
    wanted = boundary_of(e);
    rounding += error_bound(other, model->field(), e);
    record.info.provenance.merge_parents(other.info().provenance);
  }
  const EdgeVector added =
      matching_field(patch, CellSolver(patch, Sides::Closed), boundary_of(solution.e.h), wanted, rounding);
  solution.e.h += added;
  // The fluxes are linear in E, and those of a downsampled record could not be made anew.
  const Decomposition decomposition(patch);
  const MagneticField b = mean(solution.before, solution.after);
  const Fluxes change =
      surface_fluxes(decomposition, added, b, solution.masks.cell, boundary_in(record.info));
  solution.fluxes.energy += change.energy;
  solution.fluxes.helicity += change.helicity;
  if (solution.parts) {
    const FluxParts more =
        flux_parts(decomposition, added, b, solution.masks.cell, boundary_in(record.info), change);
    for (const StoredPart& part : stored_parts()) *solution.parts.*part.map += more.*part.map;
  }
  solution.terms.clear();
  record.info.provenance.steps.push_back(
      kMatching.provenance(fmt::format(R"({{"rim":"{}"}})", model ? "model" : "zero")));
  return record;
}

}  // namespace poynting
