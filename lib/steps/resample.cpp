#include "steps/resample.hpp"

#include "base/error.hpp"

namespace poynting {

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
  record.info.provenance.steps.push_back(kResampling.provenance(parameters));
  return record;
}

}  // namespace poynting
