#pragma once

#include "inversion/fit/model.hpp"
#include "inversion/fit/options.hpp"
#include "inversion/velocity.hpp"

/// Adapts the settings to the data at hand, whatever their units are.
namespace poynting::fit {

/// The settings, with lengths that suit the pixels and the size of the strong field. `core` is the mask
/// without its specks.
FitOptions with_suitable_lengths(FitOptions options, const Patch& patch, const Bitmap& core);

/// What a first look at a pair shows.
struct Survey {
  /// `where` has the pixels of the induction equations, and `spacing` is that of the knots in pixels.
  Survey(const Scene& scene, const Bitmap& where, const Equations& induction, double spacing, double seconds);

  double speed;        ///< About how fast the plasma must move to change Br as much as it changes, in km/s.
  double br_noise;     ///< From pixel to pixel, in G. Never quite 0.
  double noise_speed;  ///< The speed that changes Br as much as that noise does, in km/s.
};

/// The sizes that the settings give, and those of the false velocities in a typical sunspot.
Sizes given_sizes(const FitOptions& options);
/// The same, scaled if the survey shows that they are far off.
Sizes starting_sizes(const FitOptions& options, const Survey& survey);
/// Exact data would drive some sizes to 0, and leave the equations singular. These are the least that we
/// believe.
Sizes least_sizes(const Survey& survey);

/// Two kinds of flow hardly change Br: one that turns along its contours, and a rise of horizontal field. The
/// data cannot tell their speeds, yet they carry much of the helicity and the energy. This widens their
/// priors.
Sizes with_hidden_flows(Sizes chosen, const FitOptions& options, const Survey& survey);

}  // namespace poynting::fit
