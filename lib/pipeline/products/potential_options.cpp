#include "pipeline/products/potential_options.hpp"

namespace poynting {

double bh_weight(const PotentialSettings& settings) {
  if (settings.match == MatchedField::Blend) return settings.bh_weight;
  return settings.match == MatchedField::Bh ? 1 : 0;
}

PotentialOptions options_for(const Patch& patch, const PotentialSettings& settings) {
  const double top =
      patch.geometry() == Geometry::Spherical
          ? (settings.source_surface - 1) / patch.curvature()
          : settings.height.value_or(std::max(patch.rows() * patch.dy(), patch.cols() * patch.equator_dx()));
  return {{settings.layers, top},
          patch.is_full_circle() ? Sides::Periodic : settings.sides,
          settings.net_flux.value_or(patch.is_global() ? NetFlux::Drop : NetFlux::Keep),
          bh_weight(settings)};
}

std::uint64_t field_hash(Settings settings, Family family) {
  settings.potential.cubes.clear();
  settings.potential.max_height.reset();
  return settings_hash(settings, family, {"pad.", "potential.", "output.precision"});
}

Header keywords_of(const PotentialOptions& options) {
  Header header;
  header.set("LAYERS", options.layers.count, "Layers of voxels");
  header.set("HEIGHT", options.layers.top, "[km] Height of the source surface");
  header.set("POTSIDES", options.sides == Sides::Closed ? "closed" : "periodic");
  header.set("NETFLUX", options.net_flux == NetFlux::Keep ? "keep" : "drop");
  return header;
}

}  // namespace poynting
