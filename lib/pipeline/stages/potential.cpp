#include "base/hash.hpp"
#include "pipeline/products/potential_options.hpp"
#include "pipeline/stages/stages.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

using namespace segments;

bool asks_for(const PotentialSettings& settings, Cube cube) {
  return std::find(settings.cubes.begin(), settings.cubes.end(), cube) != settings.cubes.end();
}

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

Header keywords_of(const PotentialField& field, const PotentialOptions& options) {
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

Metrics write_potential(Draft& draft, FieldMap map, const Settings& settings, Volume volume) {
  map.fill_missing();
  map.stagger(settings, true);
  const Patch patch = map.info.frame.patch();
  PotentialOptions options = options_for(patch, settings.potential);
  map.info.provenance.steps.push_back(
      {"POTENTIAL-FIELD", "poynting potential", settings_json(settings, {"potential."})});

  auto field = std::make_unique<const PotentialField>(patch, map.staggered, options);
  const Header keywords = keywords_of(*field, options);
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

void plan_fields(const std::shared_ptr<const FieldMaps>& maps, const Settings& settings, Volume volume,
                 Plan& plan) {
  const PotentialSettings& potential = settings.potential;
  const bool cubes = volume == Volume::Write;
  const std::uint64_t hash = field_hash(settings, maps->series().family);
  const std::uint64_t extras =
      cubes ? Hash().add(settings_json(settings, {"potential.cubes", "potential.max_height"})).value() : 0;
  for (int k = 0; k < maps->size(); ++k) {
    if (cubes && asks_for(potential, Cube::E) && !maps->record(k).has(kBefore.r.list() + kAfter.r.list())) {
      plan.notes.push_back({Severity::Refused,
                            maps->series().label() +
                                " has no dBr/dt for the E cube; give the output records of 'poynting run'"});
      return;
    }
    Task task = maps->task(Family::Potential, k, "potential");
    task.recipe.settings = hash;
    task.recipe.extras = extras;
    task.recipe.uses(algorithms::kPotential);
    const Shape cells = maps->cells(k);
    const double planes = cubes ? cube_planes(potential, maps->record(k).files[0]->about.flat) : 0;
    task.bytes = stored_size(cells, 3, settings.write.precision) +
                 planes * static_cast<double>(cells.size()) * bytes_of(settings.write.precision);
    task.memory = maps->memory(k) +
                  PotentialField::memory_needed(cells, {{potential.layers}, {}, {}, bh_weight(potential)});
    task.write = [maps, k, &settings, volume](Draft& draft) {
      return with_context(maps->path(k),
                          [&] { return write_potential(draft, maps->load(k), settings, volume); });
    };
    plan.tasks.push_back(std::move(task));
  }
}

}  // namespace

Stage potential_stage(Volume volume) {
  const auto plan = [volume](const PlanInput& input, Plan& plan) {
    const PotentialSettings& potential = input.settings.potential;
    if (volume == Volume::Write && bh_weight(potential) > 0 &&
        (asks_for(potential, Cube::A) || asks_for(potential, Cube::P))) {
      throw UsageError(
          "the cubes P and A exist only for the field that matches Br; take them out of potential.cubes, or "
          "set potential.match to \"br\"");
    }
    const Components components = components_for(potential);
    const auto caches = RecordCaches::for_plan(plan, input.settings);
    FieldMaps::note_reads(plan, components);
    plan.all_must_fit = volume == Volume::Write;
    for (const Series* series : series_of(input.catalog, FieldMaps::families(), plan)) {
      plan_fields(std::make_shared<const FieldMaps>(*series, input.settings, components, Moment::Middle,
                                                    caches, plan),
                  input.settings, volume, plan);
    }
  };
  return {"potential",
          "records or maps of the magnetic field",
          plan,
          {{"pad.", "potential.", "output.precision"}},
          Stage::Input::RecordsOrMap};
}

}  // namespace poynting
