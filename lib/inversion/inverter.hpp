#pragma once

#include <map>

#include "grid/snapshot.hpp"
#include "inversion/fluxes.hpp"
#include "inversion/pdfi/iterative.hpp"
#include "inversion/pdfi/options.hpp"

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
};

/// The PDFI inversion on one grid. It is planned and factored once, and is safe to share among threads.
class Inverter {
 public:
  explicit Inverter(const Patch& patch);

  const Patch& patch() const { return decomposition_.patch(); }

  /// The snapshots are already padded, and have the data that the chosen terms need.
  Solution solve(const Snapshot& before, const Snapshot& after, double seconds,
                 const PdfiOptions& options) const;

 private:
  Decomposition decomposition_;
  CornerSolver flct_solver_;
  IterativeMethod iterative_;
};

}  // namespace poynting
