#include "report/history.hpp"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include <algorithm>

#include "base/statistics.hpp"
#include "base/text.hpp"
#include "budget/sum_deviation.hpp"

namespace poynting {
namespace {

/// Sums each noisy rerun on its own, since neighbouring pairs share a record and so have correlated errors.
class Integrator {
 public:
  /// `place` counts the intervals of the series. Once one of them has lacked this rate, the sum is not a
  /// number.
  void add(Budget& budget, const Interval& interval, std::size_t place) {
    const double seconds = interval.gap < 0 ? 0 : interval.seconds();
    if (place == 0) sums_.resize(budget.samples.size());
    if (count_++ != place) total_ = NAN;
    if (budget.samples.size() != sums_.size()) sums_.clear();
    for (std::size_t k = 0; k < sums_.size(); ++k) sums_[k] += budget.samples[k] * seconds;
    budget.samples = {};
    total_ += budget.rate * seconds;
    budget.integral = total_;
    if (sums_.size() > 1) budget.integral_error = deviation(sums_);
    // With an empty mask there is no posterior, and the rate is exactly 0.
    const double whole = budget.rate_uncertainty.value_or(budget.rate == 0 ? 0 : NAN);
    if (interval.gap > 0) uncertainty_.add_gap();
    if (seconds > 0)
      uncertainty_.add({whole, budget.lasting_uncertainty.value_or(whole), budget.shared_uncertainty},
                       seconds, 2 * static_cast<int>(1.01 * interval.mean_time / 2 / seconds) + 1);
    if (const double sum = uncertainty_.value(); sum > 0 || (sum == 0 && budget.rate_uncertainty))
      budget.integral_uncertainty = sum;
  }

 private:
  std::size_t count_ = 0;
  double total_ = 0;
  SumDeviation uncertainty_;
  std::vector<double> sums_;
};

/// A failed output record lacks its own interval, and a damaged input record those on both sides.
std::vector<Period> failures_in(const History& history) {
  const std::vector<Interval>& rows = history.intervals;
  std::vector<Period> failures;
  if (rows.empty()) return failures;
  const double usual = std::min_element(rows.begin(), rows.end(), [](auto& a, auto& b) {
                         return a.seconds() < b.seconds();
                       })->seconds();
  for (const auto& entry : history.left_out) {
    if (entry.second != Omission::Failed && entry.second != Omission::Damaged) continue;
    const Time time = entry.first;
    const double reach = entry.second == Omission::Failed ? usual / 2 : usual;
    Period period{time - reach, time + reach};
    const auto next =
        std::partition_point(rows.begin(), rows.end(), [&](const Interval& row) { return row.end <= time; });
    if (next != rows.end() && next->start < time) continue;  // A pair bridges it.
    // T_OBS differs a little from T_REC.
    if (next != rows.end() && next->start - period.end < 0.2 * usual) period.end = next->start;
    if (next != rows.begin() && period.start - std::prev(next)->end < 0.2 * usual)
      period.start = std::prev(next)->end;
    if (!failures.empty() && period.start - failures.back().end < 0.2 * usual) {
      failures.back().end = std::max(failures.back().end, period.end);
    } else if (period.start < period.end) {
      failures.push_back(period);
    }
  }
  return failures;
}

std::optional<std::string> remark_on(const Interval& interval, double failed) {
  const std::string when = jsoc_time(interval.t_rec);
  if (interval.gap < 0) return when + " overlaps the record before it, and is left out of the running sums.";
  if (interval.gap > failed + 0.01)
    return fmt::format("A gap of {:g} s lies before {}. The running sums add nothing for it.",
                       interval.gap - failed, when);
  if (interval.bridged)
    return fmt::format("{} bridges a gap: its pair lies {:g} s apart.", when, interval.seconds());
  return {};
}

}  // namespace

std::optional<double> AreaBudget::helicity_over_flux_squared() const {
  const double flux_squared = 0.25 * unsigned_flux * unsigned_flux;
  return flux_squared > 0 ? std::optional(rates.at(&totals::kOpenHelicity).integral / flux_squared)
                          : std::nullopt;
}

void RegionNames::read(const Header& header) {
  const auto add = [&](std::optional<double> number) {
    constexpr int kPastNoaa = 90000;  // Synthetic regions and bare HARPs have such numbers.
    if (number && *number >= 1 && *number < kPastNoaa) noaa.insert(static_cast<int>(*number));
  };
  if (const double number = header.number("HARPNUM").value_or(0); number > 0 && number < 1e9)
    harp = static_cast<int>(number);
  add(header.number("CGEMNUM"));
  add(header.number("NOAA_AR"));
  add(header.number("NOAA_ARS"));
  for (const std::string& word : split(header.text("NOAA_ARS").value_or(""), ','))
    add(parse_number(trim(word)));
}

std::string RegionNames::title(int number) const {
  constexpr std::size_t kMostNamed = 2;
  if (noaa.contains(number)) return fmt::format("AR {}", number);
  if (!noaa.empty() && noaa.size() <= kMostNamed) return fmt::format("AR {}", fmt::join(noaa, ", "));
  return harp > 0 ? fmt::format("HARP {}", harp) : fmt::format("Region {}", number);
}

double History::failed_seconds(Period period) const {
  double seconds = 0;
  for (const Period failure : failures)
    seconds += std::max(std::min(failure.end, period.end) - std::max(failure.start, period.start), 0.0);
  return seconds;
}

void accumulate(History& history) {
  history.failures = failures_in(history);
  for (const Period failure : history.failures)
    history.warnings.push_back(
        fmt::format("A record failed or is damaged, so {:g} s after {} have no result. The running sums add "
                    "nothing for them.",
                    failure.end - failure.start, jsoc_time(failure.start)));
  std::vector<TimeSpan> spans;
  for (const Interval& interval : history.intervals)
    spans.push_back({interval.start - history.intervals[0].start, interval.end - history.intervals[0].start});
  const std::vector<Continuity> continuity = continuity_of(spans);
  std::map<std::pair<std::size_t, const Total*>, Integrator> sums;
  for (std::size_t k = 0; k < spans.size(); ++k) {
    Interval& interval = history.intervals[k];
    static_cast<Continuity&>(interval) = continuity[k];
    for (std::size_t area = 0; area < interval.areas.size(); ++area) {
      for (auto& [rate, budget] : interval.areas[area].rates) sums[{area, rate}].add(budget, interval, k);
    }
    const double failed =
        interval.gap > 0 ? history.failed_seconds({interval.start - interval.gap, interval.start}) : 0;
    if (const auto remark = remark_on(interval, failed)) history.warnings.push_back(*remark);
  }
}

}  // namespace poynting
