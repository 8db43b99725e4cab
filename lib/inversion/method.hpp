#pragma once

#include <map>
#include <optional>
#include <string>

#include "grid/snapshot.hpp"
#include "inversion/fluxes.hpp"
#include "inversion/options.hpp"

namespace poynting {

enum class Term { Inductive, Doppler, Flct, Ideal };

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
  std::vector<std::string> doubts = {};  ///< Each completes "the pair ...", and names a cure.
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
  const Mask<Corner>& missing;  ///< Empty if nothing is.
  const Masks& masks;           ///< Those that the input of the terms is multiplied by.
  const Field<Cell>& br_rate;   ///< Masked by them.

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
