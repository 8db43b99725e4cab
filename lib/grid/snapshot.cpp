#include "grid/snapshot.hpp"

#include <atomic>

#include "grid/masks.hpp"

namespace poynting {
namespace {

/// Flags for what a corner lacks.
enum Lack : std::uint8_t { kField = 1, kMotion = 2, kDoppler = 4 };

void flag_not_finite(const Field<Corner>& field, int j, std::uint8_t flag, std::uint8_t* lacks) {
  if (all_finite({field.row(j), field.row(j + 1)})) return;
  for (int i = 0; i < field.cols(); ++i) {
    if (!std::isfinite(field(j, i))) lacks[i] |= flag;
  }
}

bool motion_is_finite(const Snapshot& s, int j, int first, int end) {
  const auto finite = [&](const Image& image) {
    return all_finite({image.row(j) + first, image.row(j) + end});
  };
  return (!s.velocity || (finite(s.velocity->lon) && finite(s.velocity->lat))) &&
         (!s.doppler || finite(*s.doppler)) &&
         (!s.sight || (finite(s.sight->h.lon) && finite(s.sight->h.lat) && finite(s.sight->r)));
}

/// The least square whose root, as it is rounded, reaches this value.
double least_square(double root) {
  double square = root * root;
  while (square > 0 && std::sqrt(std::nextafter(square, 0.0)) >= root) square = std::nextafter(square, 0.0);
  while (std::sqrt(square) < root) square = std::nextafter(square, HUGE_VAL);
  return square;
}

void flag_row(const Snapshot& s, const Snapshot& other, int j, std::uint8_t* lacks) {
  for (const auto* field : {&s.b->h.lon, &s.b->h.lat, &s.b->r}) flag_not_finite(*field, j, kField, lacks);
  if (s.velocity) {
    for (const auto* field : {&s.velocity->lon, &s.velocity->lat}) flag_not_finite(*field, j, kMotion, lacks);
  }
  if (s.doppler) flag_not_finite(*s.doppler, j, kDoppler, lacks);
  if (!s.sight) return;
  for (const auto* field : {&s.sight->h.lon, &s.sight->h.lat, &s.sight->r})
    flag_not_finite(*field, j, kDoppler, lacks);
  const auto is_zero = [j](const CornerVector& v, int i) {
    return v.r(j, i) == 0 && v.h.lon(j, i) == 0 && v.h.lat(j, i) == 0;
  };
  for (int i = 0; i < s.b->r.cols(); ++i) {
    if (is_zero(*s.sight, i) && is_zero(*s.b, i) && !is_zero(*other.b, i)) lacks[i] |= kField;
  }
}

Snapshot zeroed(const Snapshot& snapshot, const Mask<Corner>& lacks) {
  const auto zero_where = [&](std::uint8_t flags) {
    return [&lacks, flags](const Field<Corner>& field) {
      return make_field<Corner>(field.cells(),
                                [&](int j, int i) { return (lacks(j, i) & flags) != 0 ? 0.0 : field(j, i); });
    };
  };
  Snapshot result = map_components({nullptr, nullptr, snapshot.doppler, snapshot.sight, nullptr},
                                   zero_where(kField | kMotion | kDoppler));
  if (snapshot.velocity)
    result.velocity = share(map_components(*snapshot.velocity, zero_where(kField | kMotion)));
  result.b = share(map_components(*snapshot.b, zero_where(kField)));
  return result;
}

}  // namespace

CornerPair map_components(const CornerPair& u, const CornerFunction& change) {
  return {change(u.lon), change(u.lat)};
}

CornerVector map_components(const CornerVector& u, const CornerFunction& change) {
  return {map_components(u.h, change), change(u.r)};
}

Snapshot map_components(const Snapshot& snapshot, const CornerFunction& change) {
  const auto part = [&](const auto& pointer) {
    return pointer ? share(map_components(*pointer, change)) : nullptr;
  };
  return {part(snapshot.b), part(snapshot.velocity),
          snapshot.doppler ? share(change(*snapshot.doppler)) : nullptr, part(snapshot.sight),
          part(snapshot.b_error)};
}

Snapshot pad(const Snapshot& snapshot, Padding padding) {
  if (!padding.any()) return snapshot;
  return map_components(snapshot,
                        [&](const Field<Corner>& field) { return Field<Corner>(pad(field, padding)); });
}

Field<Corner> unpad(const Field<Corner>& field, Padding padding) {
  return Field<Corner>(crop(field, padding.inside(field.shape())));
}

Snapshot unpad(const Snapshot& snapshot, Padding padding) {
  if (!padding.any()) return snapshot;
  return map_components(snapshot, [&](const Field<Corner>& field) { return unpad(field, padding); });
}

std::optional<Mask<Corner>> strong_field_if_whole(const Snapshot& before, const Snapshot& after,
                                                  double bmin) {
  require_shape(after.b->r.shape(), before.b->r.shape());
  Mask<Corner> strong(before.b->r.cells());
  const int cols = strong.cols();
  const double threshold = least_square(bmin);
  std::atomic<bool> whole{true};
  for_each_row(strong.rows(), [&](int j) {
    Buffer<double> weaker(cols);
    const CornerVector& a = *before.b;
    const CornerVector& b = *after.b;
    for (int i = 0; i < cols; ++i) {
      const double first = dot(at(a, j, i), at(a, j, i));
      const double second = dot(at(b, j, i), at(b, j, i));
      // Not finite if either is not, or if B is zero at one time alone.
      const double sum = first + second;
      const double least = first < second ? first : second;
      weaker[i] = least + (least == 0 && sum != 0 ? HUGE_VAL : 0 * sum);
    }
    if (!all_finite(weaker)) whole = false;
    std::transform(weaker.begin(), weaker.end(), strong.row(j),
                   [threshold](double square) { return square >= threshold; });
  });
  if (!whole) return {};
  const Bitmap near = dilate(strong, 1);
  for_each_row(near.rows(), [&](int j) {
    for_each_run(near, j, [&](int first, int end) {
      if (!motion_is_finite(before, j, first, end) || !motion_is_finite(after, j, first, end)) whole = false;
    });
  });
  return whole ? std::optional(std::move(strong)) : std::nullopt;
}

CleanPair without_missing(const Snapshot& before, const Snapshot& after) {
  require_shape(after.b->r.shape(), before.b->r.shape());
  Mask<Corner> lacks(before.b->r.cells(), 0);
  std::atomic<bool> any{false};
  for_each_row(lacks.rows(), [&](int j) {
    flag_row(before, after, j, lacks.row(j));
    flag_row(after, before, j, lacks.row(j));
    if (*std::max_element(lacks.row(j), lacks.row(j + 1)) != 0) any = true;
  });
  if (!any) return {before, after, {}};
  const auto where = [&](std::uint8_t flags) {
    Mask<Corner> mask = make_field<Corner, std::uint8_t>(
        lacks.cells(), [&](int j, int i) { return (lacks(j, i) & flags) != 0; });
    return is_empty(mask) ? Mask<Corner>() : mask;
  };
  return {zeroed(before, lacks), zeroed(after, lacks), where(kField | kMotion), where(kDoppler)};
}

}  // namespace poynting
