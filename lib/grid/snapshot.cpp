#include "grid/snapshot.hpp"

#include <atomic>

namespace poynting {
namespace {

/// Flags for what a corner lacks.
enum Lack : std::uint8_t { kField = 1, kMotion = 2 };

void flag_not_finite(const Field<Corner>& field, int j, std::uint8_t flag, std::uint8_t* lacks) {
  const double* values = field.row(j);
  // 0 x is 0 unless x is NaN or infinite. Sums of it scan a clean row much faster than tests do.
  std::array<double, 8> sums{};
  int i = 0;
  for (; i + 8 <= field.cols(); i += 8) {
    for (int k = 0; k < 8; ++k) sums[k] += values[i + k] * 0;
  }
  if (std::any_of(sums.begin(), sums.end(), [](double sum) { return sum != 0; })) i = 0;
  for (; i < field.cols(); ++i) {
    if (!std::isfinite(values[i])) lacks[i] |= flag;
  }
}

void flag_row(const Snapshot& s, const Snapshot& other, int j, std::uint8_t* lacks) {
  for (const auto* field : {&s.b->h.lon, &s.b->h.lat, &s.b->r}) flag_not_finite(*field, j, kField, lacks);
  if (s.velocity) {
    for (const auto* field : {&s.velocity->lon, &s.velocity->lat}) flag_not_finite(*field, j, kMotion, lacks);
  }
  if (s.doppler) flag_not_finite(*s.doppler, j, kMotion, lacks);
  if (!s.sight) return;
  for (const auto* field : {&s.sight->h.lon, &s.sight->h.lat, &s.sight->r})
    flag_not_finite(*field, j, kMotion, lacks);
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
  Snapshot result = map_components({nullptr, snapshot.velocity, snapshot.doppler, snapshot.sight, nullptr},
                                   zero_where(kField | kMotion));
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
  return {zeroed(before, lacks), zeroed(after, lacks), lacks};
}

}  // namespace poynting
