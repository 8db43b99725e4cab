#pragma once

#include <array>

#include "inversion/method.hpp"

namespace poynting {

/// The part of a problem around its mask, as the methods that find a velocity see it. Pixels are corners.
struct Scene {
  /// The window's shape is empty if the mask is.
  Scene(const Problem& problem, const Mask<Corner>& strong, int margin);

  /// The pixels with data that lie at least two from the window's edges, and from any without data.
  Bitmap differentiable() const;
  double dx(int j) const { return patch.edge_dx(window.row + j); }
  /// What the divergence of a northward flux has beside its derivative, over that flux: -tan(latitude) / R.
  double convergence(int j) const { return convergences[j]; }

  const Patch& patch;
  Window window;
  /// The window's first pixel, counted from the first row and column that have a field. It does not depend on
  /// the padding.
  Shape offset;
  Bitmap mask;
  Bitmap has_data;
  std::array<Image, 3> b;  ///< (lon, lat, r), the mean of the pair.
  Image br_rate;
  std::vector<double> convergences;
};

/// A five-point derivative, per pixel, at a pixel that lies at least two from the image's edges.
struct Derivative {
  double across(const Image& f, int j, int i) const {
    return near * (f(j, i + 1) - f(j, i - 1)) - far * (f(j, i + 2) - f(j, i - 2));
  }
  double up(const Image& f, int j, int i) const {
    return near * (f(j + 1, i) - f(j - 1, i)) - far * (f(j + 2, i) - f(j - 2, i));
  }

  double near;
  double far;
};
inline constexpr Derivative kFourthOrder{8.0 / 12, 1.0 / 12};

/// The terms of the radial induction equation at one pixel:
///   dBr/dt + V_h . grad(Br) + Br div(V_h) - V_r div(B_h) - B_h . grad(V_r) = 0.
struct Induction {
  Induction(const Scene& scene, const std::array<Image, 3>& b, Derivative d, int j, int i);

  Vec3 value;         ///< The factors of the three components of V.
  Vec3 slope_across;  ///< The factors of their derivatives along a row, per pixel.
  Vec3 slope_up;
};

/// How a total depends on what set_ideal_field() was given.
class TotalWeights {
 public:
  struct Weights {
    Array<Vec3> velocity;  ///< The total is the sum of this times V over the scene's pixels, plus a constant.
    double br_rate;        ///< Its standard deviation, if dBr/dt has white noise of 1 G/s.
  };

  TotalWeights(const Scene& scene, const Mask<Corner>& strong, const InversionOptions& options);

  /// For the integral of r^ . (cE x u).
  Weights operator()(const Decomposition& decomposition, const CellVector& u) const;

 private:
  /// `p` is the poloidal potential of the curl of the weights of E.
  double rate_weight(const Patch& patch, const Field<GhostedCell>& p) const;

  Window window_;
  Bitmap mask_;
  Bitmap driven_;  ///< On the whole grid.
  std::array<Image, 3> b_;
  bool faraday_;
  BoundaryField boundary_;
};

/// Sets cE = -V x B on the mask, with V in km/s on the scene's pixels. With options.faraday it then adds the
/// inductive field of the part of dBr/dt which that does not drive.
void set_ideal_field(const Problem& problem, const Scene& scene, const Array<Vec3>& velocity,
                     const InversionOptions& options, Solution& solution);

}  // namespace poynting
