#pragma once

#include "inversion/inductive.hpp"

/// Electric fields that turn one magnetic field into another (the paper's sections 5.2 and 5.3).
namespace poynting {

/// cE in G km/s on the rails of a layer of voxels that the photosphere bisects.
struct Rails {
  EdgeVector top;
  EdgeVector bottom;
  Field<Corner> radial;
};

Rails to_rails(const InductiveField& field, double thickness);
InductiveField from_rails(const Rails& rails, double thickness);

/// Removes the net flux by scaling up the weaker polarity, which moves no inversion line.
Field<Cell> balance_flux(const Patch& patch, Field<Cell> br);

/// The part of a rate that a field can drive. On a wedge that is all of it. On the whole sphere Br is
/// balanced, and B_h has one value on the seam and none across the poles. `rate.h` may be empty.
MagneticField attainable_rate(const Patch& patch, MagneticField rate);

}  // namespace poynting
