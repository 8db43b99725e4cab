#pragma once

#include <array>
#include <optional>
#include <vector>

#include "grid/vectors.hpp"

namespace poynting {

struct StirOptions {
  double speed = 0.2;     ///< The rms of the cells' flow, in km/s.
  double parallel = 0.2;  ///< That of the flow along B.
};

/// A flow that is not rigid, with cells of 6 to 40 pixels and a turning spot. The plasma at x came from
/// X = x - w(x) - t u(x), where w is fixed. With G = dX/dx, B = det(G) G^-1 B0(X) and V = G^-1 u solve the
/// ideal induction equation exactly, for any field B0 without divergence. Lengths are in km.
class Stirring {
 public:
  /// `spot` is the middle of the turning part, and `radius` its size.
  Stirring(StirOptions options, std::uint64_t seed, double pixel, Vec3 spot, double radius);

  struct Motion {
    Vec3 displacement;            ///< x - X
    Vec3 flow;                    ///< u
    std::array<Vec3, 3> columns;  ///< Of G.

    double determinant() const { return dot(columns[0], cross(columns[1], columns[2])); }
    /// det(G) G^-1 v
    Vec3 carry(Vec3 v) const {
      return {dot(cross(columns[1], columns[2]), v), dot(cross(columns[2], columns[0]), v),
              dot(cross(columns[0], columns[1]), v)};
    }
  };
  Motion at(Vec3 x, double seconds) const;
  /// From now on, t u becomes T sin(t / T) u, so the flow swings back before it folds the plasma over.
  void swing(double longest) { longest_ = longest; }
  bool swings() const { return longest_.has_value(); }
  /// In km/s. It changes the Doppler velocity, but not E.
  double flow_along_field(Vec3 x) const;

 private:
  struct Wave {
    Vec3 wavevector;
    Vec3 amplitude;
    double phase;
  };
  static std::vector<Wave> waves(std::uint64_t key, double pixel, double rms);

  std::vector<Wave> fixed_;
  std::vector<Wave> cells_;
  std::vector<Wave> parallel_;
  Vec3 spot_;
  double radius_;
  double spin_;                    ///< In radians a second, at the spot's middle.
  std::optional<double> longest_;  ///< T, in seconds.
};

}  // namespace poynting
