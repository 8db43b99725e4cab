#pragma once

#include <string>
#include <vector>

#include "report/canvas.hpp"

namespace poynting {

/// The bytes of a PNG file whose pixels are places in a list of up to 256 colours. Row 0 is at the top.
std::string indexed_png(const Bitmap& pixels, const std::vector<Colour>& colours);

/// The same for a picture on paper, whose pixels are 0xRRGGBB. It states its resolution.
std::string printed_png(const Array<std::uint32_t>& pixels, double dots_per_inch);

/// `count` colours from one end of the palette to the other, and then that of a missing value.
std::vector<Colour> shades_of(Palette palette, int count);

/// A value's place among those. `count` is odd.
inline std::uint8_t shade_index(double fraction, int count) {
  const double half = 0.5 * (count - 1);
  if (std::isnan(fraction)) return static_cast<std::uint8_t>(count);
  // The place is never negative, so adding a half and cutting rounds it. That is much faster than
  // std::lround.
  const double raised = std::min(std::max(fraction, -1.0), 1.0) * half + half + 0.5;
  return static_cast<std::uint8_t>(raised);
}

}  // namespace poynting
