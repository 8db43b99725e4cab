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

/// All of them. The first is PDFI.
const std::vector<const Method*>& methods();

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
  Dave4vmOptions dave4vm = {};
};

}  // namespace poynting
