#pragma once

#include <map>
#include <optional>
#include <string>

#include "grid/snapshot.hpp"
#include "inversion/fluxes.hpp"
#include "inversion/options.hpp"
#include "inversion/uncertainty.hpp"

namespace poynting {

enum class Term { Inductive, Doppler, Flct, Ideal };

/// A number that a method reports of its own work.
struct Figure {
  std::string keyword;
  double value;
  std::string comment;
};

/// What a method has fitted, on the mask. It is 0 elsewhere.
struct FittedMaps {
  CornerVector velocity;  ///< In km/s, with its part along B.
  /// In m/s, redshift positive. Both are empty without Doppler data.
  Field<Corner> false_doppler = {};
  Field<Corner> doppler_residual = {};
};

/// A number for each of the two totals, in erg/s and Mx^2/s.
struct Rates {
  double energy;
  double helicity;
};

/// Everything known of the interval between two snapshots. Electric fields are cE, in G km/s.
struct Solution {
  MagneticField before;
  MagneticField after;
  Masks masks;
  ElectricField e;
  Field<Corner> inductive_er;
  EdgeVector de_dr;  ///< Of the inductive field, in G/s.
  Fluxes fluxes;
  std::map<Term, ElectricField> terms;  ///< Filled only with PdfiOptions::keep_terms.
  std::optional<FluxParts> parts = {};
  std::vector<std::string> warnings = {};  ///< Each completes "the pair ...", and names a cure.
  std::vector<Figure> figures = {};
  std::optional<FittedMaps> fitted = {};  ///< Only with InversionOptions::keep_fitted.
  /// Both are empty unless the method has a posterior.
  std::shared_ptr<const Uncertainty> uncertainty = {};
  std::optional<RateDeviations> deviations = {};
  std::optional<Rates> doppler_rates = {};  ///< What PDFI's Doppler term adds to the totals.
};

/// Two snapshots without missing values, seen at the time halfway between them.
struct Midpoint {
  const Snapshot& before;
  const Snapshot& after;

  Vec3 b(int j, int i) const { return 0.5 * (at(*before.b, j, i) + at(*after.b, j, i)); }
  /// Not renormalised.
  Vec3 sight(int j, int i) const { return 0.5 * (at(*before.sight, j, i) + at(*after.sight, j, i)); }
  /// In km/s.
  Vec3 los_velocity(int j, int i) const {
    return -0.5e-3 * ((*before.doppler)(j, i) + (*after.doppler)(j, i)) * sight(j, i);
  }
  Vec3 velocity(int j, int i) const {
    return {0.5 * (before.velocity->lon(j, i) + after.velocity->lon(j, i)),
            0.5 * (before.velocity->lat(j, i) + after.velocity->lat(j, i)), 0};
  }
};

/// What a method is given.
struct Problem {
  const Decomposition& decomposition;
  Midpoint mean;
  double seconds;
  const Mask<Corner>& missing;          ///< Empty if nothing is.
  const Mask<Corner>& without_doppler;  ///< Likewise.
  const Masks& masks;                   ///< Those that the input of the terms is multiplied by.
  const Field<Cell>& br_rate;           ///< Masked by them.

  const Patch& patch() const { return decomposition.patch(); }
};

/// A method, planned for one grid. Safe to share among threads.
class Inversion {
 public:
  virtual ~Inversion() = default;
  /// The solution comes with its masks, and with the inductive field as `e`. This makes `e` the whole field.
  /// Throws a DataError if it cannot.
  virtual void complete(const Problem& problem, const InversionOptions& options,
                        Solution& solution) const = 0;
};

}  // namespace poynting
