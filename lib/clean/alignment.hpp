#pragma once

#include "grid/snapshot.hpp"

/// Puts a record whose box has moved onto the corners of another.
namespace poynting {

/// Corner (j, i) of one record shows what (j + rows, i + cols) of the other shows.
struct PixelShift {
  double rows = 0;
  double cols = 0;
  bool operator==(const PixelShift&) const = default;
};

inline bool has_data(const Snapshot& snapshot, int j, int i) {
  const Vec3 b = at(*snapshot.b, j, i);
  const double strength = dot(b, b);
  return strength > 0 || (strength == 0 && (!snapshot.sight || length(at(*snapshot.sight, j, i)) != 0));
}

/// The corners of the first array that the second covers too. The shape is empty if there are none.
Window shared_window(Shape first, Shape second, PixelShift shift);

/// The values at the shifted places, by a cubic spline unless the shift is whole. They are NaN where the
/// nearest one is, and outside the image.
Image shifted(const Image& image, Shape shape, PixelShift shift);
/// The same for every part. The result has no data where the snapshot has none.
Snapshot shifted(const Snapshot& snapshot, Shape corners, PixelShift shift);

}  // namespace poynting
