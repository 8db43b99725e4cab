#include "steps/filter.hpp"

#include "steps/boxes.hpp"

namespace poynting {
namespace {

std::vector<int> steps_of_cadence(const Timeline& timeline, int k, const Reach& reach) {
  std::vector<int> window{k};
  for (int n = 0; n < reach.before; ++n) {
    const auto earlier = timeline.before(window.front());
    if (!earlier) return {k};
    window.insert(window.begin(), *earlier);
  }
  for (int n = 0; n < reach.after; ++n) {
    const auto later = timeline.after(window.back());
    if (!later) return {k};
    window.push_back(*later);
  }
  return window;
}

}  // namespace

Neighbours FilterInput::on_own_box() const {
  Neighbours window{{}, {}, 0, own()};
  for (const SharedRecord& other : records) {
    const auto data = on_box_of(own(), *other);
    if (!data) continue;
    if (other == records[middle]) window.middle = window.data.size();
    window.data.push_back(*data);
    window.seconds.push_back(other->info.t_obs - own().info.t_obs);
    window.merged.info.provenance.merge_parents(other->info.provenance);
  }
  return window;
}

std::vector<int> Reach::around(const Timeline& timeline, int k) const {
  if (unit == Unit::Cadences) return steps_of_cadence(timeline, k, *this);
  // The slack keeps a record at the very end of the reach, whatever its jitter.
  const auto is_within = [&](int other, double limit) {
    return unit == Unit::Records ? std::abs(other - k) <= limit
                                 : std::abs(timeline[other].time - timeline[k].time) <= 1.01 * limit;
  };
  int first = k;
  while (first > 0 && is_within(first - 1, before)) --first;
  std::vector<int> window;
  for (int n = first; n <= k || (n < timeline.size() && is_within(n, after)); ++n) window.push_back(n);
  return window;
}

}  // namespace poynting
