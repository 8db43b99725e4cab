#include "capi/potential.hpp"

using namespace poynting;
using namespace poynting::capi;

namespace {

constexpr poynting_potential_options kPotentialDefaults{
    sizeof kPotentialDefaults, Layers().top, 0, Layers().count, 0, 0, 0};

void give_layer(const Image& layer, int index, double* cube) {
  give(layer, cube != nullptr ? cube + index * layer.size() : nullptr);
}

}  // namespace

void poynting_potential_options_init(poynting_potential_options* options, size_t size) {
  initialise(options, size, kPotentialDefaults);
}

poynting_status poynting_potential_create(const poynting_solver* solver, const double* b_lon,
                                          const double* b_lat, const double* b_r,
                                          const poynting_potential_options* options,
                                          poynting_potential** potential) {
  if (potential != nullptr) *potential = nullptr;
  return on(solver, [&](const Patch& patch) {
    poynting_potential*& result = required(potential, "potential");
    const poynting_potential_options given = adopt_options(options, kPotentialDefaults);
    const PotentialOptions chosen{
        {within(unless_zero(given.layers, kPotentialDefaults.layers), limits::kLayerCount, "layers"),
         within(unless_zero(given.height, kPotentialDefaults.height), limits::kHeight, "height")},
        given.periodic != 0 || patch.is_full_circle() ? Sides::Periodic : Sides::Closed,
        given.drop_net_flux != 0 ? NetFlux::Drop : NetFlux::Keep,
        within(given.bh_weight, limits::kShare, "bh_weight")};
    MagneticField b{{}, take_finite<Cell>(b_r, patch.cells(), "b_r")};
    if (chosen.bh_weight > 0)
      b.h = {take_finite<PhiEdge>(b_lon, patch.cells(), "b_lon"),
             take_finite<ThetaEdge>(b_lat, patch.cells(), "b_lat")};
    result =
        new poynting_potential{patch, solver->threads, chosen.layers.count, PotentialField(patch, b, chosen)};
  });
}

void poynting_potential_destroy(poynting_potential* potential) { delete potential; }

poynting_status poynting_potential_photosphere(const poynting_potential* potential, double* b_lon,
                                               double* b_lat, double* b_r) {
  return on(potential, [&](const Patch& /*patch*/) {
    const MagneticField b = potential->field.photosphere();
    give(b.h.lon, b_lon);
    give(b.h.lat, b_lat);
    give(b.r, b_r);
  });
}

poynting_status poynting_potential_layers(const poynting_potential* potential, int first, int count,
                                          double* b_lon, double* b_lat, double* b_r) {
  return on(potential, [&](const Patch& /*patch*/) {
    const bool horizontal = b_lon != nullptr || b_lat != nullptr;
    const int end = potential->layers + (horizontal ? 0 : 1);
    const LayerRange range{within(first, 0, end - 1, "first"), within(count, 1, end - first, "count")};
    if (b_r != nullptr)
      potential->field.stream_br(range,
                                 [&](int q, const Field<Cell>& layer) { give_layer(layer, q - first, b_r); });
    if (!horizontal) return;
    potential->field.stream_bh(range, [&](int q, const FaceVector& layer) {
      give_layer(layer.lon, q - first, b_lon);
      give_layer(layer.lat, q - first, b_lat);
    });
  });
}

poynting_status poynting_potential_energies(const poynting_potential* potential, double* energies) {
  return on(potential, [&](const Patch& /*patch*/) {
    const PotentialEnergies found = potential->field.energies();
    const std::array values{found.volume, found.vector_potential, found.scalar_potential};
    std::copy(values.begin(), values.end(), &required(energies, "energies"));
  });
}
