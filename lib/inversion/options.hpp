#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "base/limits.hpp"
#include "inversion/pdfi/options.hpp"

namespace poynting {

class Inversion;

struct InversionOptions;

/// A setting that belongs to one method. Its key is the method's name, a dot, and its own name.
struct Parameter {
  enum class Kind { Number, OddNumber, Flag, WholeNumber, Word };

  std::string_view name;
  double usual;  ///< The default.
  limits::Range<double> range;
  std::string_view meaning;
  std::string_view unit = {};  ///< As astropy writes it.
  Kind kind = Kind::Number;
  std::span<const std::string_view> words = {};  ///< The value of a word is its place among these.
  /// Only for a parameter that is kept in PdfiOptions.
  double (*get)(const PdfiOptions&) = nullptr;
  void (*set)(PdfiOptions&, double) = nullptr;

  bool allows(double value) const {
    return value >= range.least && value <= range.most &&
           (kind == Kind::Number || value == std::floor(value)) &&
           (kind != Kind::OddNumber || std::fmod(value, 2) == 1);
  }
};

/// One way to find E. The settings, the help, the header and the hash for resuming all follow from this.
struct Method {
  /// What the method gives. `Field` obeys Faraday's law by itself.
  enum class Finds { Field, Velocity, VelocityWithUncertainty };

  std::string_view name;  ///< In settings and headers.
  int revision;           ///< It rises whenever a change corrects its results.
  Terms uses;             ///< The data and the steps that it has a use for.
  Finds finds;
  std::unique_ptr<const Inversion> (*plan)(const Patch& patch);
  std::span<const Parameter> parameters = {};
  /// The bytes that it needs beyond what every method needs, for an unpadded grid of so many corners.
  double (*memory)(Shape corners, const InversionOptions& options) = nullptr;
};

/// All of them. The first is the default. The C interface numbers them in this order.
const std::vector<const Method*>& methods();

/// The settings pdfi.*, but for the terms. Those of the mask and the boundary hold for every method.
std::span<const Parameter> pdfi_parameters();
/// From P with any of D, F and I, in any order and case.
std::optional<Terms> parse_terms(std::string_view letters);

struct InversionOptions {
  /// Its masks and its boundary hold for every method, and so does whether Doppler data are used.
  PdfiOptions pdfi = {};
  const Method* method = methods()[0];
  /// Whether a method that finds a velocity then adds the inductive field that Faraday's law still lacks.
  bool faraday = true;
  bool parts = false;
  bool keep_fitted = false;
  /// The parameters that were given a value.
  std::map<const Parameter*, double> given = {};

  void set(const Parameter& parameter, double value) {
    parameter.set != nullptr ? parameter.set(pdfi, value) : void(given[&parameter] = value);
  }
  double operator[](const Parameter& parameter) const {
    if (parameter.get != nullptr) return parameter.get(pdfi);
    return given.contains(&parameter) ? given.at(&parameter) : parameter.usual;
  }
  /// A parameter of the chosen method.
  double operator[](std::string_view name) const {
    for (const Parameter& parameter : method->parameters) {
      if (parameter.name == name) return (*this)[parameter];
    }
    throw std::invalid_argument("the method has no such parameter");
  }
};

}  // namespace poynting
