#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "inversion/pdfi/options.hpp"

namespace poynting {

class Inversion;

/// One way to find E.
struct Method {
  std::string_view name;  ///< In settings and headers. Its own settings start with it.
  int revision;           ///< It rises whenever a change corrects its results.
  Terms uses;             ///< The data and the steps that it has a use for.
  std::unique_ptr<const Inversion> (*plan)(const Patch& patch);
};

/// All of them. The first is PDFI. The C interface numbers them in this order.
const std::vector<const Method*>& methods();

/// Lengths are in km, and speeds in km/s. docs/method.md says what each does.
struct FitOptions {
  double knot_spacing = 1820;
  double smoothing = 730;
  double br_noise = 30;  ///< G
  double model_error = 0.03;
  double doppler_noise = 0.1;
  double inner_scale = 730;
  double outer_scale = 146000;
  double horizontal_speed = 0.25;
  double vertical_speed = 0.25;
  double parallel_speed = 0.3;
  double parallel_scale = 730;
  bool fixed = false;  ///< Whether these hold as they are. If not, they are starting values.
};

struct Dave4vmOptions {
  int window = 19;  ///< Its side in pixels, which is odd.
};

struct InversionOptions {
  /// Its masks and its boundary hold for every method, and so does whether Doppler data are used.
  PdfiOptions pdfi = {};
  const Method* method = methods()[0];
  /// Whether a method that finds a velocity then adds the inductive field that Faraday's law still lacks.
  bool faraday = true;
  bool parts = false;
  FitOptions fit = {};
  Dave4vmOptions dave4vm = {};
  bool keep_fitted = false;
};

}  // namespace poynting
