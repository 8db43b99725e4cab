#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "grid/padding.hpp"
#include "grid/vectors.hpp"

namespace poynting {

/// What is observed at one time, all on the corners. The parts are shared between copies, and all but `b`
/// may be absent. A corner has no data where B or V is not finite, or where B and `sight` are both zero.
struct Snapshot {
  std::shared_ptr<const CornerVector> b;         ///< G
  std::shared_ptr<const CornerPair> velocity;    ///< km/s
  std::shared_ptr<const Field<Corner>> doppler;  ///< m/s, positive away from the observer
  std::shared_ptr<const CornerVector> sight;     ///< The unit vector toward the observer.
  std::shared_ptr<const CornerVector> b_error;   ///< The standard deviation of each component, in G.
};

template <class T>
std::shared_ptr<const T> share(T value) {
  return std::make_shared<const T>(std::move(value));
}

using CornerFunction = std::function<Field<Corner>(const Field<Corner>&)>;

CornerPair map_components(const CornerPair& u, const CornerFunction& change);
CornerVector map_components(const CornerVector& u, const CornerFunction& change);
/// Applies `change` to every array that the snapshot has.
Snapshot map_components(const Snapshot& snapshot, const CornerFunction& change);

Snapshot pad(const Snapshot& snapshot, Padding padding);
Snapshot unpad(const Snapshot& snapshot, Padding padding);
Field<Corner> unpad(const Field<Corner>& field, Padding padding);

/// Two snapshots in which a value that either lacks is 0 in both, so that it makes no change in time.
struct CleanPair {
  Snapshot before;
  Snapshot after;
  /// The corners that lack B or V at either time. Empty when there are none.
  Mask<Corner> missing;
  /// The same for the Doppler velocity and its direction. B counts as usual there.
  Mask<Corner> without_doppler = {};
};

/// The corners where |B| >= bmin at both times, if a quick look shows that B lacks no value anywhere, and the
/// other arrays none within a pixel of those corners. That is all that a masked inversion reads.
std::optional<Mask<Corner>> strong_field_if_whole(const Snapshot& before, const Snapshot& after, double bmin);

CleanPair without_missing(const Snapshot& before, const Snapshot& after);

}  // namespace poynting
