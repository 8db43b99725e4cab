#pragma once

#include <optional>
#include <string_view>

#include "potential/continuation.hpp"

namespace poynting {

enum class NetFlux { Keep, Drop };

struct PotentialOptions {
  Layers layers;
  Sides sides = Sides::Closed;
  NetFlux net_flux = NetFlux::Keep;
  /// The share of the solution that matches div(B_h). The rest matches Br.
  double bh_weight = 0;
};

struct LayerRange {
  int first = 0;
  int count = 0;
  int step = 1;
};

/// In erg.
struct PotentialEnergies {
  double volume = 0;            ///< Of B^2 / 8 pi over the voxels.
  double vector_potential = 0;  ///< Of -r^ . (A x B) / 8 pi over the photosphere.
  double scalar_potential = 0;  ///< Of Psi Br / 8 pi over the photosphere.
};

/// The current-free field between the photosphere and a source surface, on a Yee grid (the paper's section
/// 6). It holds a few dozen maps, and makes each layer from them when asked. B is in G and lengths are in km.
class PotentialField {
 public:
  template <class Layer>
  using Sink = std::function<void(int, const Layer&)>;

  /// `b.h` may be empty when options.bh_weight is 0.
  PotentialField(const Patch& patch, const MagneticField& b, const PotentialOptions& options);

  const Patch& patch() const { return patch_; }
  const PotentialOptions& options() const { return options_; }

  /// Fisher et al. (2020), eq. 113, for B_h.
  MagneticField photosphere() const;
  PotentialEnergies energies() const;
  /// The unsigned flux through the source surface, in Mx.
  double open_flux() const;
  /// See Continuation::residual. Empty for a solution that has no share in the field.
  std::optional<double> bercik_residual() const { return bercik_residual_; }
  std::optional<double> laplace_residual() const { return laplace_residual_; }

  /// These give radial faces, of which there are layers + 1.
  void stream_br(LayerRange range, const Sink<Field<Cell>>& sink) const;
  /// P, without the net flux. It and A exist only for a field that matches Br alone.
  /// Fisher et al. (2020), eq. 88, matched to Br by eq. 108.
  void stream_poloidal(LayerRange range, const Sink<Field<Cell>>& sink) const;
  /// Fisher et al. (2020), eq. 90, and eq. 109 for the net flux.
  void stream_vector_potential(LayerRange range, const Sink<EdgeVector>& sink) const;

  /// These give layers, at the heights of the voxel centres.
  void stream_bh(LayerRange range, const Sink<FaceVector>& sink) const;
  /// Fisher et al. (2020), eq. 92, or eqs. 114 and 115 for the share that matches B_h.
  void stream_scalar_potential(LayerRange range, const Sink<Field<Cell>>& sink) const;

  /// An upper estimate of the bytes that a field needs while it streams.
  static double memory_needed(Shape cells, const PotentialOptions& options);

 private:
  double stretch(double q) const { return patch_.stretch(q * options_.layers.thickness()); }
  void stream(LayerRange range, const std::function<Weights(int)>& weights_of,
              const Sink<Field<Cell>>& sink) const;
  Weights uniform(double value) const;
  Weights monopole_potential(double q) const;
  Weights br(int q) const;
  /// Fisher et al. (2020), eq. 121.
  Weights br_from_bh(int q) const;
  /// Fisher et al. (2020), eqs. 119 and 120.
  Weights interpolated(int layer, Weights (Continuation::*quantity)(int, int) const) const;
  Weights scalar_potential(int layer) const;
  Weights surface_potential() const;
  EdgeVector vector_potential(const Field<GhostedCell>& poloidal) const;
  double volume_energy() const;
  /// Throws a FaultyBuild if it is large.
  std::optional<double> checked_residual(const std::optional<Continuation>& solution,
                                         std::string_view equation) const;

  Patch patch_;
  PotentialOptions options_;
  double mean_br_;
  std::optional<Continuation> from_br_;
  std::optional<Continuation> from_bh_;
  Expansion expansion_;  ///< Term 0 is 1 everywhere.
  std::optional<double> bercik_residual_;
  std::optional<double> laplace_residual_;
};

}  // namespace poynting
