#include "report/canvas.hpp"

namespace poynting {

/// Marching squares. The pieces are not joined, since at a pixel's size no eye can tell.
void Canvas::contour(Box box, const Image& values, double level, Pen pen) {
  const auto place = [&](double j, double i) {
    return Spot{box.left + (i + 0.5) / values.cols() * box.width,
                box.bottom() - (j + 0.5) / values.rows() * box.height};
  };
  constexpr int kCorners[5][2]{{0, 0}, {0, 1}, {1, 1}, {1, 0}, {0, 0}};
  std::vector<Path> pieces;
  Path crossings;
  for (int j = 0; j + 1 < values.rows(); ++j) {
    for (int i = 0; i + 1 < values.cols(); ++i) {
      crossings.clear();
      for (int side = 0; side < 4; ++side) {
        const auto [from_j, from_i] = kCorners[side];
        const auto [to_j, to_i] = kCorners[side + 1];
        const double from = values(j + from_j, i + from_i);
        const double to = values(j + to_j, i + to_i);
        if ((from > level) == (to > level)) continue;
        const double share = (level - from) / (to - from);
        crossings.push_back(
            place(j + from_j + share * (to_j - from_j), i + from_i + share * (to_i - from_i)));
      }
      for (std::size_t k = 0; k + 1 < crossings.size(); k += 2)
        pieces.push_back({crossings[k], crossings[k + 1]});
    }
  }
  if (!pieces.empty()) lines(pieces, pen);
}

}  // namespace poynting
