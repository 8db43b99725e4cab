#include "catalog/cadence.hpp"

#include <algorithm>
#include <vector>

namespace poynting {
namespace {

constexpr double kGivenSlack = 0.01;
constexpr double kJitter = 0.1;

/// The median of the largest group of like spacings.
double commonest_spacing(const std::set<Time>& times) {
  if (times.size() < 2) return 0;
  std::vector<double> spacings;
  for (auto time = times.begin(); std::next(time) != times.end(); ++time)
    spacings.push_back(*std::next(time) - *time);
  std::sort(spacings.begin(), spacings.end());
  std::ptrdiff_t largest = 0;
  double median = 0;
  for (auto first = spacings.begin(); first != spacings.end(); ++first) {
    const std::ptrdiff_t count = std::upper_bound(first, spacings.end(), *first * (1 + kJitter)) - first;
    if (count <= largest) continue;
    largest = count;
    median = first[(count - 1) / 2];
  }
  return median;
}

}  // namespace

Cadence::Cadence(std::optional<double> given, const std::set<Time>& times)
    : seconds(given ? *given : commonest_spacing(times)), slack(seconds * (given ? kGivenSlack : kJitter)) {}

}  // namespace poynting
