#pragma once

#include <array>

#include "inversion/options.hpp"

namespace poynting::fit {

inline constexpr limits::Range<double> kLength{1e-3, 1e9};
inline constexpr limits::Range<double> kSpread{1e-6, 1e6};

inline constexpr std::array<Parameter, 12> kParameters{{
    {"knot_spacing", 1820, kLength,
     "The distance between the knots of the velocity's splines, in km. It is at least two pixels.", "km"},
    {"smoothing", 730, kLength, "The width of the Gaussian that smooths B for the induction equation, in km.",
     "km"},
    {"br_noise", 30, kSpread, "The noise in Br, in G.", "G"},
    {"model_error", 0.03, kSpread, "The speed of the flows that are too fine for the knots, in km/s.",
     "km/s"},
    {"doppler_noise", 0.1, kSpread, "The noise in the Doppler velocity, in km/s.", "km/s"},
    {"inner_scale", 730, kLength, "The size of the smallest flows that the fit expects, in km.", "km"},
    {"outer_scale", 146000, kLength, "The size of the largest flows that it expects, in km.", "km"},
    {"horizontal_speed", 0.25, kSpread, "The rms that it expects of each horizontal component of V, in km/s.",
     "km/s"},
    {"vertical_speed", 0.25, kSpread, "The rms that it expects of the vertical component, in km/s.", "km/s"},
    {"parallel_speed", 0.3, kSpread, "The rms that it expects of the flow along B, in km/s.", "km/s"},
    {"parallel_scale", 730, kLength,
     "The size of the smallest flows along B, and of other false Doppler velocities, in km.", "km"},
    {"fixed",
     0,
     {0, 1},
     "With false, the fit settings are starting values, and the data choose the noise levels and speeds. "
     "With true, they are used as they are.",
     "",
     Parameter::Kind::Flag},
}};

/// Their values.
struct FitOptions {
  double knot_spacing;
  double smoothing;
  double br_noise;
  double model_error;
  double doppler_noise;
  double inner_scale;
  double outer_scale;
  double horizontal_speed;
  double vertical_speed;
  double parallel_speed;
  double parallel_scale;
  bool fixed;
};

inline FitOptions options_in(const InversionOptions& all) {
  return {all["knot_spacing"],   all["smoothing"],      all["br_noise"],       all["model_error"],
          all["doppler_noise"],  all["inner_scale"],    all["outer_scale"],    all["horizontal_speed"],
          all["vertical_speed"], all["parallel_speed"], all["parallel_scale"], all["fixed"] != 0};
}

}  // namespace poynting::fit
