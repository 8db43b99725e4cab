#pragma once

#include <array>
#include <memory>
#include <mutex>
#include <optional>

#include "fits/header.hpp"

struct wcsprm;

/// What WCSLIB makes of a header. A fault is a DataError whose message lacks only the file's name.
namespace poynting {

/// To be held while WCSLIB parses text, which older versions cannot do on two threads.
std::unique_lock<std::mutex> enter_wcslib();

/// The change in each world coordinate, in its own unit, along a row (first) and along a column (second).
using LinearPart = std::array<std::array<double, 2>, 2>;
/// From CDELT, PC, CD and CROTA2, as the FITS standard ranks them.
LinearPart linear_part(const Header& header);
/// Whether any element of the matrix "PC" or "CD" is given.
bool has_matrix(const Header& header, std::string_view prefix);
/// Whether it is an element of one of those, or CROTAn.
bool is_matrix_key(std::string_view key);
/// Whether it is LONPOLE, LATPOLE, or a parameter of the projection.
bool is_pole_key(std::string_view key);

double required_number(const Header& header, std::string_view key);

/// Between the pixels of a map and the sphere. Its first world axis is longitude, and both are in degrees.
/// Not safe to share among threads.
class SphereProjection {
 public:
  /// Longitude and latitude in degrees, or column and row counted from 0.
  using Pair = std::array<double, 2>;

  explicit SphereProjection(const Header& header);

  /// Both are empty where the projection has no such point.
  std::optional<Pair> to_sphere(Pair pixel) const;
  std::optional<Pair> to_pixel(Pair place) const;

 private:
  std::shared_ptr<wcsprm> wcs_;
};

}  // namespace poynting
