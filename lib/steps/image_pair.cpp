#include "steps/image_pair.hpp"

#include "base/angles.hpp"
#include "flct/flaws.hpp"
#include "instruments/segment_image.hpp"
#include "record/names.hpp"
#include "steps/tracking.hpp"
#include "steps/warnings.hpp"

namespace poynting {
namespace {

Shifts shifts_between(const Image& first, const Image& second, const ImagePairRequest& request,
                      const FlctOptions& options) {
  const Shape cells{first.rows() - 1, first.cols() - 1};
  require_solvable(cells);
  if (!request.latitudes) return track(first, second, options);
  // With square pixels, a radius that makes one of them 1 km on the equator, and 1 s, velocities are shifts.
  const auto [south, north] = *request.latitudes;
  const double step = (north - south) * kDegree / cells.rows;
  CornerPair shifts = track_velocity(Patch::spherical(cells, south * kDegree, step, step, 1 / step),
                                     Field<Corner>(first), Field<Corner>(second), 1, options);
  return {std::move(shifts.lon), std::move(shifts.lat)};
}

}  // namespace

Metrics write_shifts(Draft& draft, const ImagePairRequest& request, const Settings& settings) {
  const FitsImage first(request.first);
  const FitsImage second(request.second);
  if (first.shape() != second.shape() || first.planes() != 1 || second.planes() != 1) {
    throw DataError("{} and {} are not two images of one shape; crop them to one", first.path(),
                    second.path());
  }
  const Image before = first.read();
  const Image after = second.read();
  Shifts shifts =
      with_context(first.path(), [&] { return shifts_between(before, after, request, settings.flct); });
  Provenance provenance{{kTracking.provenance(settings)}, {}, {}};
  provenance.warnings =
      warnings_about_tracking("the two images", shifts.x, shifts.y, settings.flct.threshold);
  const TrackingFlaws flaws = find_flaws(before, after, shifts.x, shifts.y, {1, 1, 0}, settings.flct);
  for (const std::string& warning : flaws.warnings())
    provenance.warnings.insert(fmt::format("FLCT's shifts between {} and {} {}", file_name(first.path()),
                                           file_name(second.path()), warning));
  // The one shift of a whole image is kept.
  for (Image* shift : {&shifts.x, &shifts.y}) {
    if (settings.flct.sigma > 0 && !flaws.beside_missing.empty())
      shift->assign([&](int j, int i) { return flaws.beside_missing(j, i) != 0 ? NAN : (*shift)(j, i); });
  }
  draft.add_warnings(provenance.warnings);
  add_parent(provenance, first);
  add_parent(provenance, second);
  for (const auto& [name, shift] : {std::pair("vx", &shifts.x), std::pair("vy", &shifts.y)}) {
    Header header;
    header.set("CONTENT", "Shift from the first image to the second");
    header.set("BUNIT", "pixel");
    header.set("POYNTFMT", kRecordFormat);
    provenance.write(header);
    SegmentFile file(draft, fmt::format("flct.{}.fits", name), header,
                     {shift->shape(), 0, settings.write.precision, settings.write.compression});
    file.add(*shift);
    file.finish();
  }
  return {};
}

}  // namespace poynting
