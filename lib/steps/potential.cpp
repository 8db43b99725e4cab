#include "steps/potential.hpp"

#include "record/segments.hpp"

namespace poynting {
namespace {

using namespace segments;

/// The layers of voxels that the cubes hold.
int saved_layers(Layers layers, const PotentialSettings& settings) {
  const double wanted = std::floor(settings.max_height.value_or(layers.top) / layers.thickness() + 1e-9);
  return static_cast<int>(std::clamp<double>(wanted, 1, layers.count));
}

class CubeWriter {
 public:
  CubeWriter(const RecordWriter& writer, int layers, double thickness)
      : writer_(writer), faces_{layers + 1, 0, thickness}, centres_{layers, thickness / 2, thickness} {}

  void write(const PotentialField& field, const PotentialSettings& settings) const {
    if (asks_for(settings, Cube::B)) {
      scalar(kFieldCube.r, faces_, field, &PotentialField::stream_br);
      horizontal(kFieldCube.h, centres_, field, &PotentialField::stream_bh);
    }
    if (asks_for(settings, Cube::A))
      horizontal(kVectorPotentialCube, faces_, field, &PotentialField::stream_vector_potential);
    if (asks_for(settings, Cube::P)) scalar(kPoloidalCube, faces_, field, &PotentialField::stream_poloidal);
    if (asks_for(settings, Cube::Psi))
      scalar(kScalarCube, centres_, field, &PotentialField::stream_scalar_potential);
  }
  /// cE = -dA/dt, which is the vector potential of minus dBr/dt.
  void write_electric(const PotentialField& of_minus_rate) const {
    horizontal(kElectricCube, faces_, of_minus_rate, &PotentialField::stream_vector_potential);
  }

 private:
  template <class Stream>
  void scalar(const Segment<Cell>& segment, Heights heights, const PotentialField& field,
              Stream stream) const {
    SegmentFile file = writer_.open_cube(segment, heights);
    (field.*stream)({0, heights.count}, [&](int /*index*/, const Field<Cell>& layer) { file.add(layer); });
    file.finish();
  }
  template <class Lon, class Lat, class Stream>
  void horizontal(const HorizontalSegments<Lon, Lat>& segments, Heights heights, const PotentialField& field,
                  Stream stream) const {
    SegmentFile lon = writer_.open_cube(segments.lon, heights);
    SegmentFile lat = writer_.open_cube(segments.lat, heights);
    (field.*stream)({0, heights.count}, [&](int /*index*/, const Horizontal<Lon, Lat>& layer) {
      lon.add(layer.lon);
      lat.add(layer.lat);
    });
    lon.finish();
    lat.finish();
  }

  const RecordWriter& writer_;
  Heights faces_;
  Heights centres_;
};

Header field_keywords(const PotentialField& field, const PotentialOptions& options) {
  const PotentialEnergies energies = field.energies();
  Header header;
  header.set("EPOTVOL", energies.volume, "[erg] Energy, from B^2 over the volume");
  header.set("EPOTSRF", energies.vector_potential, "[erg] Energy, from A x B on the surface");
  header.set("EPOTPSI", energies.scalar_potential, "[erg] Energy, from Psi Br on the surface");
  header.set("OPENFLUX", field.open_flux(), "[Mx] Unsigned flux through the top");
  if (const auto residual = field.bercik_residual())
    header.set("RESBERC", *residual, "Relative residual of Bercik's equation");
  if (const auto residual = field.laplace_residual())
    header.set("RESLAPL", *residual, "Relative residual of Laplace's equation");
  header.merge(keywords_of(options));
  return header;
}

}  // namespace

double bh_weight(const PotentialSettings& settings) {
  if (settings.match == MatchedField::Blend) return settings.bh_weight;
  return settings.match == MatchedField::Bh ? 1 : 0;
}

PotentialOptions options_for(const Patch& patch, const PotentialSettings& settings) {
  const double top = patch.geometry() == Geometry::Spherical
                         ? (settings.source_surface - 1) / patch.curvature()
                         : settings.height.value_or(patch.extent());
  return {{settings.layers, top},
          patch.is_full_circle() ? Sides::Periodic : settings.sides,
          settings.net_flux.value_or(patch.is_global() ? NetFlux::Drop : NetFlux::Keep),
          bh_weight(settings)};
}

std::uint64_t field_hash(Settings settings, Family family) {
  settings.potential.cubes.clear();
  settings.potential.max_height.reset();
  return settings_hash(settings, family, keys_of(kPotentialSteps));
}

Header keywords_of(const PotentialOptions& options) {
  Header header;
  header.set("LAYERS", options.layers.count, "Layers of voxels");
  header.set("HEIGHT", options.layers.top, "[km] Height of the source surface");
  header.set("POTSIDES", options.sides == Sides::Closed ? "closed" : "periodic");
  header.set("NETFLUX", options.net_flux == NetFlux::Keep ? "keep" : "drop");
  return header;
}

bool asks_for(const PotentialSettings& settings, Cube cube) {
  return std::find(settings.cubes.begin(), settings.cubes.end(), cube) != settings.cubes.end();
}

Metrics write_potential(Draft& draft, FieldMap map, const Settings& settings, Volume volume) {
  map.fill_missing();
  map.stagger(settings, true);
  const Patch patch = map.info.frame.patch();
  PotentialOptions options = options_for(patch, settings.potential);
  map.info.provenance.steps.push_back(kPotential.provenance(settings));

  auto field = std::make_unique<const PotentialField>(patch, map.staggered, options);
  const Header keywords = field_keywords(*field, options);
  const RecordWriter writer(draft, map.info, settings.write, keywords);
  writer.write(kPhotosphere, field->photosphere());
  const CubeWriter cubes(writer, saved_layers(options.layers, settings.potential),
                         options.layers.thickness());
  if (volume == Volume::Write) cubes.write(*field, settings.potential);
  field.reset();
  if (volume == Volume::Write && asks_for(settings.potential, Cube::E) && map.br_rate) {
    options.bh_weight = 0;
    cubes.write_electric(PotentialField(patch, {{}, -*map.br_rate}, options));
  }
  Metrics metrics;
  for (const char* key : {"EPOTVOL", "EPOTSRF", "EPOTPSI", "OPENFLUX"})
    metrics[key] = keywords.number(key).value_or(0);
  return metrics;
}

double cube_planes(const PotentialSettings& settings, bool flat) {
  // The default height over a flat grid is not known from the index, so all layers are counted there.
  const double top = flat ? settings.height.value_or(1e-6) : (settings.source_surface - 1) * kSolarRadius;
  double files = 0;
  for (const auto& [cube, count] :
       {std::pair(Cube::B, 3), {Cube::A, 2}, {Cube::P, 1}, {Cube::Psi, 1}, {Cube::E, 2}})
    files += asks_for(settings, cube) ? count : 0;
  return files * (saved_layers({settings.layers, top}, settings) + 1);
}

}  // namespace poynting
