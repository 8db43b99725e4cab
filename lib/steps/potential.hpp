#pragma once

#include "steps/field_maps.hpp"

namespace poynting {

/// These choose which files are written, and change none of them.
inline const Keys kCubeKeys{"potential.cubes", "potential.max_height"};
inline const Declaration kPotential{
    .algorithm = {"potential", 1},
    .kind = "POTENTIAL-FIELD",
    .procedure = "poynting potential",
    .settings = {"potential."},
    .conditions = {{kCubeKeys, "'poynting potential' is given --volume",
                    [](const Settings& /*settings*/, const Task& task) {
                      return task.recipe.maker == "potential" && task.recipe.extras != 0;
                    }},
                   {{"potential.bh_weight"},
                    "potential.match is blend",
                    [](const Settings& settings, const Task& /*task*/) {
                      return settings.potential.match == MatchedField::Blend;
                    }},
                   {{"potential.height"},
                    "the grid is Cartesian; on a sphere, use potential.source_surface",
                    [](const Settings& /*settings*/, const Task& task) { return task.is_flat(); }},
                   {{"potential.source_surface"},
                    "the grid is spherical; on a Cartesian one, use potential.height",
                    [](const Settings& /*settings*/, const Task& task) { return !task.is_flat(); }}}};
inline const Steps kPotentialSteps{&kPadding, &kPotential, &kRounding};

/// What the potential settings mean for `potential` and `trace`.

double bh_weight(const PotentialSettings& settings);
PotentialOptions options_for(const Patch& patch, const PotentialSettings& settings);
inline Components components_for(const PotentialSettings& settings) {
  return bh_weight(settings) > 0 ? Components::All : Components::Radial;
}
/// Of the settings that the field depends on. Which cubes are written is not among them.
std::uint64_t field_hash(Settings settings, Family family);
/// The grid and its boundaries.
Header keywords_of(const PotentialOptions& options);

enum class Volume { Skip, Write };

bool asks_for(const PotentialSettings& settings, Cube cube);
/// How many maps the cubes of one record hold.
double cube_planes(const PotentialSettings& settings, bool flat);
Metrics write_potential(Draft& draft, FieldMap map, const Settings& settings, Volume volume);

}  // namespace poynting
