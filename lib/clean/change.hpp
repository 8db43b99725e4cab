#pragma once

#include <optional>

#include "clean/alignment.hpp"

/// How the field of a whole patch has changed from one record to another.
namespace poynting {

/// A record's field, binned and smoothed so that noise hardly shows. It is split about the line of sight,
/// since a wrong azimuth changes neither the part along it nor the strength across it. NaN stands for no
/// data.
struct Thumbnail {
  explicit Thumbnail(const Snapshot& snapshot);

  Image along;
  Image across;
  Image across_lon;
  Image across_lat;
};

struct Change {
  double seconds = 0;
  double shift_lon = 0;  ///< Of the whole pattern, in pixels.
  double shift_lat = 0;
  double along =
      0;  ///< The logarithm of the factor by which the strong field along the line of sight has grown.
  double across = 0;  ///< The same across it.
  double mismatch =
      0;  ///< 1 minus the correlation of the field along the line of sight, once the shift is allowed for.
  double turning = 0;  ///< 1 minus the correlation of the vectors across it.
};

/// Empty if there is too little strong field to tell. `box` is how the first record's corners lie among the
/// second's.
std::optional<Change> change_between(const Thumbnail& first, const Thumbnail& second, PixelShift box,
                                     double seconds);

}  // namespace poynting
