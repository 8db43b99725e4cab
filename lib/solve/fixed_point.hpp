#pragma once

#include <deque>
#include <vector>

namespace poynting {

/// Speeds up an iteration x -> x + f(x) by Anderson's (1965) mixing of its last steps.
class FixedPoint {
 public:
  using Vector = std::vector<double>;

  explicit FixedPoint(int memory) : memory_(memory) {}
  /// The step to take from x.
  Vector step(const Vector& x, const Vector& f);

 private:
  int memory_;
  std::deque<std::pair<Vector, Vector>> past_;
};

}  // namespace poynting
