#pragma once

#include <array>
#include <optional>
#include <vector>

#include "inversion/inductive.hpp"

/// How well a stored field obeys Faraday's law and ideal MHD.
namespace poynting {

/// The largest error, and the largest that rounding explains, both over the peak of what is compared.
struct Residual {
  double error = 0;
  double allowed = 0;
  bool passes() const { return error <= allowed; }
};

/// `rounding` bounds the absolute error that storage can have put into the difference.
Residual compare(const Image& found, const Image& expected, double rounding);

/// Bounds on the absolute errors of stored values.
struct Rounding {
  double e = 0;      ///< Of cE_h, in G km/s.
  double er = 0;     ///< Of cE_r.
  double de_dr = 0;  ///< In G/s.
  double rate = 0;   ///< Of dB/dt, in G/s.
};

Residual radial_faraday(const Patch& patch, const EdgeVector& e, const Field<Cell>& rate, Rounding rounding);

/// In longitude, then in latitude. The field must be the inductive one throughout.
std::array<Residual, 2> horizontal_faraday(const Patch& patch, const InductiveField& field,
                                           const FaceVector& rate, Rounding rounding);

/// These throw a FaultyBuild if a fresh result is off by far more than rounding explains.
void require_radial_faraday(const Patch& patch, const EdgeVector& e, const Field<Cell>& rate);
void require_horizontal_faraday(const Patch& patch, const InductiveField& field, const FaceVector& rate);
/// laplacian(P) = -Br, but for a constant, which the boundary decides.
void require_poloidal(const Patch& patch, const Field<GhostedCell>& p, const Field<Cell>& br);

/// The angle between E and B over the interior corners of the mask, in degrees.
struct AngleDistribution {
  static constexpr int kBins = 18;
  int count = 0;
  std::array<int, kBins> histogram{};  ///< From 0 to 180, in steps of 10.
  double median_off = 0;               ///< The median of |angle - 90|.
  double ninetieth_off = 0;            ///< Its 90th percentile.
};

AngleDistribution angles_between(const ElectricField& e, const MagneticField& b, const Mask<Corner>& mask);

}  // namespace poynting
