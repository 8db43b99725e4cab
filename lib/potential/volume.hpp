#pragma once

#include <array>

#include "potential/potential.hpp"

namespace poynting {

/// A place over a patch. Columns and rows are those of its corners, and may be fractional.
struct GridPoint {
  double col = 0;
  double row = 0;
  double height = 0;  ///< In km.
};

/// A potential field held in single precision, to be read at any point. Each component is trilinear on its
/// own grid. A large volume keeps fewer layers higher up, where the field is smooth: they lie at most a
/// twelfth of their height apart.
class FieldVolume {
 public:
  explicit FieldVolume(const PotentialField& field);

  /// (lon, lat, r) in G. A point outside gets the field of the nearest one inside.
  Vec3 at(GridPoint point) const;

  static double memory_needed(Shape cells, int layers);

 private:
  /// One component on some heights, with a ring of ghosts around each plane.
  struct Stack {
    double at(double col, double row, double half_layers) const;

    std::vector<Array<float>> planes;
    std::vector<int> heights;  ///< In half layers.
    std::vector<int> below;    ///< For each half layer, the plane beneath it.
  };

  template <class Where>
  void add(Stack& stack, int half_layers, const Field<Where>& values, double factor) const;

  Patch patch_;
  Layers layers_;
  bool periodic_;
  std::array<Stack, 3> stacks_;
};

}  // namespace poynting
