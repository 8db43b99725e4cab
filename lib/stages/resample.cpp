#include "fits/hdu.hpp"
#include "fits/tidy_wcs.hpp"
#include "fits/wcs.hpp"
#include "stages/conversion.hpp"
#include "stages/stages.hpp"

namespace poynting {
namespace {

/// About the size of the result, from the header alone.
Shape expected_corners(const InputSeries& source, int k, const ResampleRequest& request) {
  if (request.corners) return *request.corners;
  try {
    const ImageHdu hdu = find_image(source.file(k));
    const TidyWcs map(hdu.header, hdu.shape);
    const GridAxes axes = grid_axes(map.header, map.shape);
    return resampled_cells({Geometry::Cartesian, map.shape, Corner::kExtra, axes.x, axes.y, 0}, request);
  } catch (const DataError&) {
    return source.corners(k);  // A bare array does not tell, and other faults show when the record is read.
  }
}

}  // namespace

Stage resample_stage(ResampleRequest request) {
  const Shape size = request.corners.value_or(Shape{});
  const std::string arguments = fmt::format("{} {} {} {}", size.cols, size.rows, request.spacing.value_or(0),
                                            static_cast<int>(request.degree));
  const auto plan = [request, arguments](const PlanInput& input, Plan& plan) {
    plan_conversion(input, plan, {kResampling, {Family::Input}, {}, arguments},
                    [&](const InputSeries& source, int k, Task& task) {
                      resize(task, source.corners(k), expected_corners(source, k, request));
                      return [&source, request, k] {
                        return with_context(source.path(k),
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
  };
  return {"resample", kWantsInput, plan, {{}, arguments}};
}

}  // namespace poynting
