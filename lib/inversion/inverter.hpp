#pragma once

#include "base/cache.hpp"
#include "inversion/method.hpp"

namespace poynting {

/// Two snapshots in, E and the fluxes out, by any method, on one grid. Each method is planned and factored
/// once, when it is first used. Safe to share among threads.
class Inverter {
 public:
  explicit Inverter(const Patch& patch);

  const Patch& patch() const { return decomposition_.patch(); }
  const Decomposition& decomposition() const { return decomposition_; }

  /// The snapshots are already padded, and have the data that terms_used() calls for. Throws a FaultyBuild
  /// if the result breaks Faraday's law.
  Solution solve(const Snapshot& before, const Snapshot& after, double seconds,
                 const InversionOptions& options) const;

 private:
  using Plans = Cache<const Method*, std::unique_ptr<const Inversion>>;

  Decomposition decomposition_;
  std::shared_ptr<Plans> plans_;
};

/// Those of the terms that the method has a use for.
Terms terms_used(const Method& method, Terms terms);

}  // namespace poynting
