#include "base/angles.hpp"
#include "capi/potential.hpp"

using namespace poynting;
using namespace poynting::capi;

poynting_status poynting_trace_maps(const poynting_potential* potential, double* open, double* expansion,
                                    double* length, double* apex, double* open_flux, int* lost) {
  return on(potential, [&](const Patch& /*patch*/) {
    const LineMaps maps = potential->tracer()->maps();
    give(maps.open, open);
    give(maps.expansion, expansion);
    give(maps.length, length);
    give(maps.apex, apex);
    if (open_flux != nullptr) *open_flux = maps.open_flux;
    if (lost != nullptr) *lost = maps.lost;
  });
}

poynting_status poynting_trace_line(const poynting_potential* potential, const double* seed, int capacity,
                                    double* points, int* count) {
  return on(potential, [&](const Patch& patch) {
    const double unit = patch.geometry() == Geometry::Spherical ? patch.curvature() / kDegree : 1;
    const double south = patch.latitude(0) / kDegree;
    const double lon = patch.is_full_circle() ? wrap_degrees(required(seed, "seed")) : required(seed, "seed");
    const FieldLine line = potential->tracer()->line(
        {lon / (unit * patch.equator_dx()), (seed[1] - south) / (unit * patch.dy()), seed[2]});
    if (line.points.empty())
      throw UsageError("the seed ({}, {}, {}) lies outside the volume; move it", seed[0], seed[1], seed[2]);
    if (!line.finished)
      throw DataError("the line ends at a null, or runs out of steps; move the seed a little");
    required(count, "count") = static_cast<int>(line.points.size());
    for (int k = 0; points != nullptr && k < std::min(capacity, *count); ++k) {
      *points++ = line.points[k].col * unit * patch.equator_dx();
      *points++ = south + line.points[k].row * unit * patch.dy();
      *points++ = line.points[k].height;
    }
  });
}
