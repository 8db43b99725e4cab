#pragma once

#include <gtest/gtest.h>

#include <random>

#include "base/angles.hpp"
#include "base/noise.hpp"
#include "grid/patch.hpp"
#include "grid/vectors.hpp"
#include "simd/level.hpp"

namespace poynting {

/// The largest difference, over the peak of what is expected.
inline double misfit(const Image& found, const Image& expected) {
  require_shape(found.shape(), expected.shape());
  return peak(make_array(found.shape(), [&](int j, int i) { return found(j, i) - expected(j, i); })) /
         peak(expected);
}

template <class Lon, class Lat>
double misfit(const Horizontal<Lon, Lat>& found, const Horizontal<Lon, Lat>& expected) {
  const auto difference = found - expected;
  return (peak(difference.lon) + peak(difference.lat)) / std::max(peak(expected.lon), peak(expected.lat));
}

template <class H, class R>
double misfit(const Vector<H, R>& found, const Vector<H, R>& expected) {
  return misfit(found.h, expected.h) + misfit(found.r, expected.r);
}

template <class Where>
Field<Where> noise(Shape cells, int seed) {
  return make_field<Where>(cells,
                           [&](int j, int i) { return gaussian_noise(scramble(seed), 100000ULL * j + i); });
}

inline MagneticField noisy_field(Shape cells, int seed) {
  return {{noise<PhiEdge>(cells, seed), noise<ThetaEdge>(cells, seed + 1)}, noise<Cell>(cells, seed + 2)};
}

inline CornerVector noisy_corners(Shape cells, int seed) {
  return {{noise<Corner>(cells, seed), noise<Corner>(cells, seed + 1)}, noise<Corner>(cells, seed + 2)};
}

/// Angles are in degrees.
inline Patch wedge(Shape cells, double south, double height, double width) {
  return Patch::spherical(cells, south * kDegree, height * kDegree / cells.rows, width * kDegree / cells.cols,
                          kSolarRadius);
}

inline Patch globe(Shape cells) { return wedge(cells, -90, 180, 360); }

/// Odd, prime and tiny sizes, in both hemispheres and flat.
inline std::vector<Patch> many_patches() {
  return {wedge({4, 4}, 10, 1, 1),
          wedge({5, 9}, -40, 3, 4),
          wedge({24, 36}, -5, 10, 12),
          wedge({37, 23}, 55, 25, 30),
          wedge({17, 102}, -75, 8, 60),
          wedge({50, 75}, 20, 1.5, 2),
          Patch::cartesian({19, 31}, 360, 250)};
}

/// Samples f(longitude from the east wall, latitude), in radians.
template <class Where, class Function>
Field<Where> sampled(const Patch& patch, Function f) {
  return make_field<Where>(patch.cells(), [&](int j, int i) {
    return f((i + 0.5 * (1 - Where::kExtra.cols)) * patch.equator_dx() * patch.curvature(),
             patch.latitude(j + 0.5 * (1 - Where::kExtra.rows)));
  });
}

template <class Body>
void at_every_level(Body body) {
  const simd::Level usual = simd::current_level();
  for (const simd::Level level : simd::available_levels()) {
    SCOPED_TRACE(simd::name_of(level));
    simd::use_level(level);
    body();
  }
  simd::use_level(usual);
}

/// Seeded choices for property tests.
class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  std::int64_t below(std::int64_t end) { return static_cast<std::int64_t>(engine_() % end); }

  std::string text(std::string_view alphabet, int longest) {
    std::string result(below(longest + 1), ' ');
    for (char& c : result) c = alphabet[below(std::ssize(alphabet))];
    return result;
  }

  /// With a few bytes changed, dropped or doubled.
  std::string damaged(std::string text) {
    for (auto edits = 1 + below(3); edits > 0 && !text.empty(); --edits) {
      const auto at = below(std::ssize(text));
      text.replace(at, below(2), below(3),
                   below(2) == 0 ? static_cast<char>(below(256)) : text[below(std::ssize(text))]);
    }
    return text;
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace poynting
