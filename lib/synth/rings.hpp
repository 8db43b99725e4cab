#pragma once

#include <optional>

#include "grid/patch.hpp"
#include "grid/snapshot.hpp"
#include "synth/stirring.hpp"

namespace poynting {

struct RingOptions {
  double field = 2000;  ///< G, on a ring's centre line.
  double twist = 0.8;   ///< The poloidal over the toroidal field, one tube radius from the centre line.
  double rise = 0.1;    ///< km/s
  double drift = 0.1;   ///< km/s, westward.
};

/// Two twisted flux rings that move rigidly through the surface of a patch. B(x - v t) and cE = -v x B solve
/// the ideal induction equation exactly. The rings' sizes follow the patch's.
class EmergingRings {
 public:
  /// `observer` is in solar radii, on the axes of grid/sphere.hpp.
  EmergingRings(const Patch& patch, RingOptions options, Vec3 observer);

  /// Adds a flow that is not rigid, which leaves the field least distorted this many seconds after the start.
  /// It folds the plasma over some hours from then, and observe() then throws a DataError.
  void stir(StirOptions options, std::uint64_t seed, double middle);
  /// Whether the series is so long that the stirring swings back and forth.
  bool swings() const { return stirring_ && stirring_->swings(); }

  /// B, V, the Doppler velocity and the line of sight, this many seconds after the start.
  Snapshot observe(double seconds) const;

  /// The true fields on the staggered grid of the patch with this padding around it.
  ElectricField electric_field(double seconds, Padding padding) const;
  MagneticField magnetic_field(double seconds, Padding padding) const;

 private:
  struct Local {
    Vec3 b;
    Vec3 velocity;
    Vec3 sight;
    bool folded = false;
  };
  /// At a fractional corner of the unpadded patch, in (lon, lat, r) components.
  Local sample(double j, double i, double seconds) const;
  double size() const;
  template <class Where, class Pick>
  Field<Where> sample_at(double seconds, Padding padding, Pick pick) const;

  Patch patch_;
  RingOptions options_;
  Vec3 observer_;
  std::optional<Stirring> stirring_;
  double middle_ = 0;
};

}  // namespace poynting
