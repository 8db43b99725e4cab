#pragma once

#include <cstring>

#include "grid/vectors.hpp"

namespace poynting {

/// How many of its corners an edge or a cell needs inside the mask to be inside itself.
enum class MaskRule { Any, All };

/// The strong-field mask at every location. The CO mask is the interior of `corner`.
struct Masks {
  Mask<Corner> corner;
  Mask<Cell> cell;
  Mask<ThetaEdge> theta_edge;
  Mask<PhiEdge> phi_edge;
};

/// Calls body(first, end) for each run of set pixels in row j.
template <class Body>
void for_each_run(const Bitmap& set, int j, Body body) {
  const std::uint8_t* row = set.row(j);
  const auto next = [&](int from, int value) {
    const void* found = std::memchr(row + from, value, set.cols() - from);
    return found != nullptr ? static_cast<int>(static_cast<const std::uint8_t*>(found) - row) : set.cols();
  };
  for (int first = next(0, 1); first < set.cols();) {
    const int end = next(first, 0);
    body(first, end);
    first = next(end, 1);
  }
}

inline bool is_empty(const Bitmap& set) {
  return set.empty() || std::memchr(set.data(), 1, set.size()) == nullptr;
}

/// value_at(j, i) inside the mask, where alone it is asked, and 0 outside.
template <class Function>
Image make_masked_array(const Bitmap& mask, Function value_at) {
  Image image(mask.shape());
  for_each_row(image.rows(), [&](int j) {
    double* out = image.row(j);
    std::fill_n(out, image.cols(), 0.0);
    for_each_run(mask, j, [&](int first, int end) {
      for (int i = first; i < end; ++i) out[i] = value_at(j, i);
    });
  });
  return image;
}

template <class Where, class Function>
Field<Where> make_masked(const Mask<Where>& mask, Function value_at) {
  return Field<Where>(make_masked_array(mask, value_at));
}

/// The corners where |B| >= bmin at both times.
Mask<Corner> strong_field(const CornerVector& before, const CornerVector& after, double bmin);

Masks spread_mask(Mask<Corner> corner, MaskRule rule);

MagneticField masked(MagneticField b, const Masks& masks);

/// The corners of the first mask that are not in the second, which may be empty.
Mask<Corner> without(Mask<Corner> mask, const Mask<Corner>& removed);

/// Grows the set pixels by `pixels` in every direction, diagonals included.
Bitmap dilate(const Bitmap& set, int pixels);

/// The opposite: keeps the pixels that have none but set ones that near. All beyond the edges counts as set.
Bitmap erode(const Bitmap& set, int pixels);
/// The smallest window that holds the set pixels and this margin, within the image. Empty if none is set.
Window bounding_box(const Bitmap& set, int margin);

/// 1 at or above +60 G, -1 at or below -60 G, and else 0.
inline std::int8_t polarity_of(double field) {
  return static_cast<std::int8_t>((field >= 60 ? 1 : 0) - (field <= -60 ? 1 : 0));
}
inline constexpr double kStrongAtInversionLine = 250;  ///< G

/// Polarity inversion lines: where the pixels of the two polarities, each grown by one pixel, overlap.
Bitmap inversion_lines(const Array<std::int8_t>& polarity);
Bitmap inversion_lines(const Image& field);

/// The inversion lines of Br on which |B| is strong, grown by two more pixels.
Bitmap near_radial_inversion_lines(const Array<std::int8_t>& radial, const Bitmap& strong);
Bitmap near_radial_inversion_lines(const Image& b_lon, const Image& b_lat, const Image& b_r);

}  // namespace poynting
