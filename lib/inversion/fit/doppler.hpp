#pragma once

#include "inversion/fit/model.hpp"
#include "inversion/velocity.hpp"

namespace poynting::fit {

/// The Doppler velocity in m/s of a flow of 1 km/s toward the observer.
inline constexpr double kRedshift = -1000;

/// The Doppler equation: the speed toward the observer, in km/s, is l . V plus the false velocities.
class DopplerModel {
 public:
  /// `where` has the pixels whose Doppler data are used. All outlive the
  /// model.
  DopplerModel(const Midpoint& mean, const Scene& scene, const Bitmap& where);

  Equation at(int j, int i) const;
  /// Adds one equation for each square of about this many km.
  void add_binned(double km, Equations& equations) const;

 private:
  Vec3 field(int j, int i) const { return {scene_.b[0](j, i), scene_.b[1](j, i), scene_.b[2](j, i)}; }

  const Midpoint& mean_;
  const Scene& scene_;
  const Bitmap& where_;
  double strong_ =
      1;  ///< Few pixels have a stronger field than this, in G. It is the unit of all laws of |B|.
};

}  // namespace poynting::fit
