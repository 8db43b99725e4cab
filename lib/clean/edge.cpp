#include "clean/edge.hpp"

#include "base/angles.hpp"
#include "clean/alignment.hpp"

namespace poynting {

bool has_strong_edge(const Snapshot& snapshot, Window window) {
  // Plage touches the edge of most real patches, and does little harm.
  constexpr double kSpotField = 1000;  // G
  constexpr int kFewestPixels = 8;
  // The strong edge, taken as a strip of this many pixels, must hold this share of the strong field's energy.
  constexpr double kStripPixels = 10;
  constexpr double kLeastShare = 0.01;
  const auto energy = [&](int j, int i) {
    const Vec3 b = at(*snapshot.b, window.row + j, window.col + i);
    return dot(b, b) >= square(kSpotField) ? dot(b, b) : 0;
  };
  int count = 0;
  double on_edge = 0;
  // Remapping leaves corners without data around the patch.
  const auto add_first_with_data = [&](int j, int i, int step_j, int step_i, int length) {
    for (; length > 0 && !has_data(snapshot, window.row + j, window.col + i); --length, j += step_j)
      i += step_i;
    if (length > 0 && energy(j, i) > 0) ++count;
    if (length > 0) on_edge += energy(j, i);
  };
  const auto [rows, cols] = window.shape;
  for (int j = 0; j < rows; ++j) {
    add_first_with_data(j, 0, 0, 1, cols);
    add_first_with_data(j, cols - 1, 0, -1, cols);
  }
  for (int i = 0; i < cols; ++i) {
    add_first_with_data(0, i, 1, 0, rows);
    add_first_with_data(rows - 1, i, -1, 0, rows);
  }
  if (count < kFewestPixels) return false;
  double in_all = 0;
  for (int j = 0; j < rows; ++j) {
    for (int i = 0; i < cols; ++i) in_all += energy(j, i);
  }
  return kStripPixels * on_edge >= kLeastShare * in_all;
}

}  // namespace poynting
