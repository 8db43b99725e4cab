#pragma once

#include "potential/volume.hpp"

namespace poynting {

/// Of the line that starts upward from each cell's centre. One that could not be finished is NaN in all four.
struct LineMaps {
  Field<Cell> open;       ///< The sign of Br if it reaches the source surface, and else 0.
  Field<Cell> expansion;  ///< The Wang-Sheeley factor. NaN unless it is open.
  Field<Cell> length;     ///< In km.
  Field<Cell> apex;       ///< Its greatest height, in km.
  double open_flux = 0;   ///< Unsigned, through the open cells, in Mx.
  int lost = 0;
};

struct FieldLine {
  std::vector<GridPoint> points;  ///< They run along B. Empty for a seed outside the volume.
  bool finished = true;
};

/// Follows the lines of a potential field, with adaptive steps in x, y and z, so that neither the poles nor
/// the seam in longitude is special. Safe to share among threads.
class Tracer {
 public:
  explicit Tracer(const PotentialField& field);

  const Field<Cell>& br() const { return br_; }
  /// On the threads of the current ThreadPool. A line gets at most `most_steps`, which is set by the grid if
  /// 0.
  LineMaps maps(int most_steps = 0) const;
  /// Both ways from the seed.
  FieldLine line(GridPoint seed) const;

 private:
  enum class End { Photosphere, SourceSurface, Lost };
  struct Track {
    End end = End::Lost;
    GridPoint last;
    double length = 0;
    double apex = 0;
  };
  /// A place, and the line's direction there.
  struct State {
    Vec3 position;
    GridPoint point;
    Vec3 heading;
  };

  Vec3 position_of(GridPoint point) const;
  State state_at(Vec3 position, double sense) const;
  /// Gives the estimate of the step's error too.
  std::pair<State, double> advance(const State& from, double step, double sense) const;
  /// Shortens a step that leaves the volume until it ends on the surface at this height.
  State land(const State& from, State beyond, double& step, double height, double sense) const;
  State within_walls(const State& state, double sense) const;
  Track follow(GridPoint start, double sense, int most_steps, std::vector<GridPoint>* points) const;

  Patch patch_;
  Layers layers_;
  bool periodic_;
  double fine_;  ///< The smallest spacing of the grid, away from the poles.
  int most_steps_;
  Field<Cell> br_;
  FieldVolume volume_;
};

}  // namespace poynting
