#pragma once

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

/// The corners where |B| >= bmin at both times.
Mask<Corner> strong_field(const CornerVector& before, const CornerVector& after, double bmin);

Masks spread_mask(Mask<Corner> corner, MaskRule rule);

MagneticField masked(MagneticField b, const Masks& masks);

/// Grows the set pixels by `pixels` in every direction, diagonals included.
Bitmap dilate(const Bitmap& set, int pixels);

/// The opposite: keeps the pixels that have none but set ones that near. All beyond the edges counts as set.
Bitmap erode(const Bitmap& set, int pixels);
/// The smallest window that holds the set pixels and this margin, within the image. Empty if none is set.
Window bounding_box(const Bitmap& set, int margin);

/// Polarity inversion lines: where the pixels at or above +60 G and those at or below -60 G, each grown by
/// one pixel, overlap.
Bitmap inversion_lines(const Image& field);

/// The inversion lines of Br on which |B| is at least 250 G, grown by two more pixels.
Bitmap near_radial_inversion_lines(const Image& b_lon, const Image& b_lat, const Image& b_r);

}  // namespace poynting
