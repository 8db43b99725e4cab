#include "report/history.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/statistics.hpp"

namespace poynting {
namespace {

/// Sums each noisy rerun on its own, since neighbouring pairs share a record and so have correlated errors.
class Integrator {
 public:
  void add(Budget& budget, double seconds) {
    if (first_) sums_.resize(budget.samples.size());
    first_ = false;
    if (budget.samples.size() != sums_.size()) sums_.clear();
    for (std::size_t k = 0; k < sums_.size(); ++k) sums_[k] += budget.samples[k] * seconds;
    total_ += budget.rate * seconds;
    budget.integral = total_;
    if (sums_.size() > 1) budget.integral_error = deviation(sums_);
    // The posterior's errors last from pair to pair, so they add up as they are.
    uncertainty_ += budget.rate_uncertainty.value_or(NAN) * seconds;
    if (!std::isnan(uncertainty_)) budget.integral_uncertainty = uncertainty_;
  }

 private:
  bool first_ = true;
  double total_ = 0;
  double uncertainty_ = 0;
  std::vector<double> sums_;
};

double usual_length(const std::vector<Interval>& intervals) {
  std::vector<double> lengths;
  lengths.reserve(intervals.size());
  for (const Interval& interval : intervals) lengths.push_back(interval.seconds());
  std::sort(lengths.begin(), lengths.end());
  return lengths.empty() ? 0 : lengths[(lengths.size() - 1) / 2];
}

/// What came in between the middles of two intervals that touch, less the rise in potential energy.
std::optional<double> free_energy_gained(const Interval& before, const Interval& after) {
  if (after.gap != 0 || !before.potential_energy || !after.potential_energy) return {};
  return 0.5 * (before.energy.rate * before.seconds() + after.energy.rate * after.seconds()) -
         (*after.potential_energy - *before.potential_energy);
}

std::optional<std::string> remark_on(const Interval& interval) {
  const std::string when = jsoc_time(interval.t_rec);
  if (interval.gap < 0) return when + " overlaps the record before it, and is left out of the integrals.";
  if (interval.gap > 0)
    return fmt::format("A gap of {:g} s lies before {}. The integrals leave it out.", interval.gap, when);
  if (interval.bridged)
    return fmt::format("{} bridges a gap: its pair lies {:g} s apart.", when, interval.seconds());
  return {};
}

}  // namespace

void accumulate(History& history) {
  const double usual = usual_length(history.intervals);
  Integrator energy;
  Integrator helicity;
  double free_energy = 0;
  const Interval* last = nullptr;
  for (Interval& interval : history.intervals) {
    const double gap = last != nullptr ? interval.start - last->end : 0;
    interval.gap = std::abs(gap) > 0.01 * usual ? gap : 0;
    interval.bridged = interval.seconds() > 1.5 * usual;
    const double seconds = interval.gap < 0 ? 0 : interval.seconds();
    energy.add(interval.energy, seconds);
    helicity.add(interval.helicity, seconds);
    if (last != nullptr) free_energy += free_energy_gained(*last, interval).value_or(0);
    if (interval.potential_energy) interval.free_energy = free_energy;
    if (const auto remark = remark_on(interval)) history.warnings.push_back(*remark);
    if (interval.gap >= 0) last = &interval;
  }
}

}  // namespace poynting
