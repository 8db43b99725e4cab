// How footpoints wind around each other , and the parts that carry current, as in ARTop (Alielden et
// al. 2023). For a weight w and the footpoints' velocity u, each rate is -1/(2 pi) times the double integral
// of w(x) w(y) [(x - y) x (u(x) - u(y))] . r^ / |x - y|^2. Its two terms are equal.
#include "base/angles.hpp"
#include "budget/flux_maps.hpp"
#include "grid/interpolate.hpp"
#include "solve/open_reference.hpp"

namespace poynting::totals {
namespace {

constexpr TotalUnit kKmToTheFourth{"km4", "km⁴"};

enum class Weight { Sign, Br };
enum class Flow { Whole, CarryingCurrent };

template <Weight W>
Field<Cell> weight_of(const FluxMaps& maps) {
  const Field<Cell>& br = maps.b().r;
  if (W == Weight::Br) return masked(br, maps.mask());
  return make_masked(maps.mask(), [&, cut = maps.winding_cut().value_or(0)](int j, int i) {
    return std::abs(br(j, i)) >= cut && br(j, i) != 0 ? std::copysign(1.0, br(j, i)) : 0.0;
  });
}

template <Weight W>
CellVector winding_field(const FluxMaps& maps) {
  return open_winding_field(maps.patch(), weight_of<W>(maps));
}

/// u Br, in G km/s.
template <Flow F>
Vec3 flux_transport(const FluxMaps& maps, int j, int i) {
  const ElectricField& field = maps.solution().e;
  Vec3 e{at_cell(field.h.lon, j, i), at_cell(field.h.lat, j, i), 0};
  if (F == Flow::Whole) return cross(e, {0, 0, 1});
  e.z = 0.25 * (field.r(j, i) + field.r(j, i + 1) + field.r(j + 1, i) + field.r(j + 1, i + 1));
  const Vec3 b{at_cell(maps.b().h.lon, j, i), at_cell(maps.b().h.lat, j, i), maps.b().r(j, i)};
  const Vec3 v = 1 / dot(b, b) * cross(e, b);
  const FaceVector& twisted = maps.non_potential();
  return b.z * Vec3{v.x, v.y, 0} - v.z * Vec3{at_cell(twisted.lon, j, i), at_cell(twisted.lat, j, i), 0};
}

template <Weight W, Flow F>
Total::Density density(const FluxMaps& maps) {
  if (!maps.winding_cut()) return nullptr;
  const Field<Cell> w = weight_of<W>(maps);
  const CellVector& k = maps.shared(winding_field<W>);
  const double unit = W == Weight::Br ? square(kCmPerKm) : 1 / square(kCmPerKm);
  Field<Cell> map(w.cells(), 0);
  for (int j = 0; j < w.rows(); ++j) {
    for (int i = 0; i < w.cols(); ++i) {
      if (w(j, i) == 0) continue;
      const Vec3 wu = w(j, i) / maps.b().r(j, i) * flux_transport<F>(maps, j, i);
      map(j, i) = -unit / kPi * cross({k.lon(j, i), k.lat(j, i), 0}, wu).z;
    }
  }
  return share(std::move(map));
}

constexpr std::string_view kWhen = "`budget.winding`";

}  // namespace

extern constinit const Total kWinding{.name = "winding",
                                      .unit = kKmToTheFourth,
                                      .title = "Winding",
                                      .meaning = "The winding",
                                      .density = density<Weight::Sign, Flow::Whole>,
                                      .symbol = "L",
                                      .when = kWhen};

extern constinit const Total kCurrentWinding{.name = "winding_current",
                                             .unit = kKmToTheFourth,
                                             .title = "Current-carrying winding",
                                             .meaning = "The winding that carries current",
                                             .density = density<Weight::Sign, Flow::CarryingCurrent>,
                                             .symbol = "L",
                                             .when = kWhen};

extern constinit const Total kCurrentHelicity{.name = "helicity_current",
                                              .unit = kMaxwellSquared,
                                              .title = "Current-carrying helicity",
                                              .meaning = "The open helicity that carries current",
                                              .density = density<Weight::Br, Flow::CarryingCurrent>,
                                              .symbol = "H",
                                              .when = kWhen};

}  // namespace poynting::totals
