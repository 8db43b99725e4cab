#include "budget/gaps.hpp"

#include <algorithm>
#include <cmath>

namespace poynting {

std::vector<Continuity> continuity_of(const std::vector<TimeSpan>& spans) {
  if (spans.empty()) return {};
  std::vector<double> lengths;
  lengths.reserve(spans.size());
  for (const TimeSpan span : spans) lengths.push_back(span.end - span.start);
  std::sort(lengths.begin(), lengths.end());
  const double usual = lengths[(lengths.size() - 1) / 2];
  std::vector<Continuity> found;
  double reached = spans[0].start;
  for (const TimeSpan span : spans) {
    const double step = span.start - reached;
    found.push_back({std::abs(step) > 0.01 * usual ? step : 0, span.end - span.start > 1.5 * usual});
    if (found.back().gap >= 0) reached = span.end;
  }
  return found;
}

}  // namespace poynting
