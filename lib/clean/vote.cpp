#include "clean/vote.hpp"

#include <numeric>

namespace poynting {
namespace {

/// Whether the two are nearly opposite, and of like size.
bool is_mirrored(Vec3 a, Vec3 b) { return dot(a + b, a + b) < 0.4 * dot(a - b, a - b); }

/// Whether the field is mirrored between the times n and n + 1, by a step that is over twice as long as one
/// beside it. A field that passes through zero takes even steps.
bool is_jump(const std::vector<Vec3>& track, std::ptrdiff_t n) {
  const auto is_much_shorter = [&](std::ptrdiff_t other) {
    return other >= 0 && other + 1 < std::ssize(track) &&
           2 * std::min(length(track[other + 1] - track[other]), length(track[other + 1] + track[other])) <
               length(track[n + 1] - track[n]);
  };
  return is_mirrored(track[n], track[n + 1]) && (is_much_shorter(n - 1) || is_much_shorter(n + 1));
}

/// `track` is one pixel's transverse field at the times that have data, and it opposes their sum at `middle`.
bool is_wrong(const std::vector<Vec3>& track, std::ptrdiff_t middle) {
  const Vec3 own = track[middle];
  const std::ptrdiff_t count = std::ssize(track);
  // A single true reversal never has the majority against it in a window that is as long on either side.
  const std::ptrdiff_t even = std::min(middle, count - 1 - middle);
  int for_it = 0;
  int for_it_nearby = 0;
  Vec3 against;
  int opponents = 0;
  for (std::ptrdiff_t n = 0; n < count; ++n) {
    const bool agrees = dot(own, track[n]) > 0;
    for_it += agrees ? 1 : -1;
    if (std::abs(n - middle) <= even) for_it_nearby += agrees ? 1 : -1;
    if (!agrees) against = against + track[n];
    opponents += agrees ? 0 : 1;
  }
  if (for_it >= 0) return false;
  int jumps = 0;
  for (const std::ptrdiff_t step : {-1, 1}) {
    std::ptrdiff_t n = middle;
    while (n + step >= 0 && n + step < count && dot(own, track[n + step]) > 0) n += step;
    if (n + step >= 0 && n + step < count && is_jump(track, std::min(n, n + step))) ++jumps;
  }
  // Near an end of the series only one side outvotes it. It must then be the mirror image of what that side
  // has.
  return jumps > 0 && (for_it_nearby < 0 || is_mirrored(own, 1.0 / opponents * against));
}

}  // namespace

Voted vote_on_azimuths(const std::vector<Snapshot>& records, std::size_t middle) {
  const Snapshot& own = records[middle];
  Voted result{*own.b};
  const int cols = own.b->r.cols();
  std::vector<int> flips(own.b->r.rows(), 0);
  for_each_row(own.b->r.rows(), [&](int j) {
    const auto sight_at = [&](int i) { return own.sight ? unit(at(*own.sight, j, i)) : Vec3{0, 0, 1}; };
    Image across({3, cols});
    for (int i = 0; i < cols; ++i) {
      const Vec3 sight = sight_at(i);
      const Vec3 field = at(*own.b, j, i) - dot(at(*own.b, j, i), sight) * sight;
      across(0, i) = field.x;
      across(1, i) = field.y;
      across(2, i) = field.z;
    }
    std::vector<double> support(cols, 0);
    for (const Snapshot& other : records) {
      const CornerVector& b = *other.b;
      for (int i = 0; &other != &own && i < cols; ++i) {
        const double vote =
            across(0, i) * b.h.lon(j, i) + across(1, i) * b.h.lat(j, i) + across(2, i) * b.r(j, i);
        support[i] += vote == vote ? vote : 0;
      }
    }
    std::vector<Vec3> track;
    for (int i = 0; i < cols; ++i) {
      if (!(support[i] < 0)) continue;
      const Vec3 sight = sight_at(i);
      track.clear();
      std::ptrdiff_t place = 0;
      for (const Snapshot& other : records) {
        const Vec3 b = at(*other.b, j, i);
        if (&other == &own) place = std::ssize(track);
        if (dot(b, b) > 0) track.push_back(b - dot(b, sight) * sight);
      }
      if (!is_wrong(track, place)) continue;
      put(result.b, j, i, at(*own.b, j, i) - 2 * track[place]);
      ++flips[j];
    }
  });
  result.flips = std::accumulate(flips.begin(), flips.end(), 0);
  return result;
}

}  // namespace poynting
