#include "report/figures.hpp"

#include <fmt/format.h>

#include <functional>

namespace poynting {
namespace {

using namespace totals;

constexpr double kLimbAngle = 60;

Time middle_of(const Interval& row) { return midway(row.start, row.end); }

void add_period(std::vector<Period>& periods, Period period) {
  if (!periods.empty() && period.start - periods.back().end < 1) {
    periods.back().end = period.end;
  } else {
    periods.push_back(period);
  }
}

TimeAxis axis_of(const std::vector<const History*>& histories) {
  TimeAxis axis{{histories[0]->intervals.at(0).start, histories[0]->intervals[0].end}};
  for (const History* history : histories) {
    for (const Interval& row : history->intervals) {
      axis.whole = {std::min(axis.whole.start, row.start), std::max(axis.whole.end, row.end)};
      const Period gap{row.start - row.gap, row.start};
      if (row.gap > 0 && row.gap > history->failed_seconds(gap) + 0.01) axis.gaps.push_back(gap);
      if (history == histories[0] && row.view_angle > kLimbAngle)
        add_period(axis.near_limb, {row.start, row.end});
    }
  }
  for (const auto& entry : histories[0]->left_out) {
    if (entry.second != Omission::Failed &&
        entry.first >= axis.whole.start - histories[0]->intervals[0].seconds() - 60 &&
        entry.first <= axis.whole.end + histories[0]->intervals.back().seconds() + 60)
      axis.left_out.push_back(entry.first);
  }
  for (const History* history : histories) {
    for (const Period failure : history->failures) {
      axis.failures.push_back(failure);
      axis.whole = {std::min(axis.whole.start, failure.start), std::max(axis.whole.end, failure.end)};
    }
    for (const Flare& flare : history->flares) {
      if (std::none_of(axis.flares.begin(), axis.flares.end(),
                       [&](const Flare& other) { return other.peak == flare.peak; }))
        axis.flares.push_back(flare);
    }
  }
  for (const Time time : axis.left_out)
    axis.whole = {std::min(axis.whole.start, time), std::max(axis.whole.end, time)};
  return axis;
}

using PointOf = std::function<std::optional<ChartPoint>(const Interval&)>;

/// It is broken at each gap, and where a value is missing.
Curve curve_of(const History& history, std::string name, int colour, const PointOf& point_of) {
  Curve curve{std::move(name), {}, colour};
  bool broken = true;
  for (const Interval& row : history.intervals) {
    const auto point = point_of(row);
    const bool known = point && std::isfinite(point->value);
    if (known && (broken || row.gap != 0)) curve.runs.emplace_back();
    if (known) curve.runs.back().push_back(*point);
    broken = !known;
  }
  return curve;
}

Curve plain_curve(const History& history, std::string name, int colour,
                  const std::function<std::optional<double>(const Interval&)>& value_of) {
  return curve_of(history, std::move(name), colour, [&](const Interval& row) {
    return ChartPoint{middle_of(row), value_of(row).value_or(NAN)};
  });
}

Curve rate_curve(const History& history, std::string name, int colour, const Total& rate) {
  return curve_of(history, std::move(name), colour, [&](const Interval& row) {
    return ChartPoint{middle_of(row), row[rate].rate, row[rate].rate_band().value_or(0)};
  });
}

/// A sum belongs to the end of its interval. After a gap it goes on from where it was.
Curve sum_curve(const History& history, std::string name, int colour, const Total& rate,
                std::size_t area = 0) {
  Curve curve{std::move(name), {}, colour};
  ChartPoint last;
  for (const Interval& row : history.intervals) {
    if (row.gap < 0) continue;
    if (curve.runs.empty() || row.gap > 0) curve.runs.push_back({{row.start, last.value, last.error}});
    const Budget& budget = row.areas[area].rates.at(&rate);
    last = {row.end, budget.integral, budget.integral_band().value_or(0)};
    curve.runs.back().push_back(last);
  }
  return curve;
}

/// A sum above its rate.
ChartFigure total_figure(const Total& total, const TimeAxis& axis, std::vector<Curve> sums,
                         std::vector<Curve> rates) {
  return {std::string(total.name),
          fmt::format("{} injected, and its rate", total.title),
          axis,
          {{std::string(total.symbol), std::string(total.unit.printed), std::move(sums)},
           {fmt::format("d{}/dt", total.symbol), fmt::format("{}/s", total.unit.printed), std::move(rates)}}};
}

bool has_everywhere(const History& history, const Total& total) {
  return std::all_of(history.intervals.begin(), history.intervals.end(),
                     [&](const Interval& row) { return row.areas[0].rates.contains(&total); });
}

/// The areas from `first` to before `end`, counted with the whole patch as 0.
std::vector<Curve> area_curves(const History& history, const Total& rate, std::size_t first,
                               std::size_t end) {
  std::vector<Curve> curves;
  for (std::size_t area = first; area < end; ++area)
    curves.push_back(sum_curve(history, area == 0 ? "whole patch" : history.areas[area - 1],
                               static_cast<int>(area - first), rate, area));
  return curves;
}

/// The open helicity above the free energy.
std::vector<Chart> budget_panels(const History& history, std::size_t first, std::size_t end) {
  return {{"Helicity", "Mx²", area_curves(history, kOpenHelicity, first, end)},
          {"Free energy", "erg", area_curves(history, kFreeEnergy, first, end)}};
}

std::vector<Curve> rate_curves(const History& history, const Total& rate, double mean_seconds) {
  const auto& rows = history.intervals;
  const auto shortest =
      std::min_element(rows.begin(), rows.end(), [](auto& a, auto& b) { return a.seconds() < b.seconds(); });
  if (mean_seconds <= 1.01 * shortest->seconds() || rows.back().end - rows[0].start <= mean_seconds)
    return {rate_curve(history, "", 0, rate)};
  Curve raw = rate_curve(history, "each record", 0, rate);
  raw.faint = true;
  const std::vector<double> means = running_mean(rows, rate, mean_seconds);
  return {raw, plain_curve(history, fmt::format("mean over {:g} h", mean_seconds / 3600), 1,
                           [&](const Interval& row) { return means[&row - rows.data()]; })};
}

std::vector<Curve> part_curves(const History& history, const Total& whole, const Total& emergence,
                               const Total& shear) {
  return {sum_curve(history, "both", 0, whole), sum_curve(history, "emergence", 3, emergence),
          sum_curve(history, "shear", 4, shear)};
}

}  // namespace

const Totals& charted_totals() {
  static const Totals kCharted = [] {
    Totals list{&kOpenHelicity, &kFreeEnergy};
    for (const Total* total : all_totals()) {
      if (!total->symbol.empty() && std::find(list.begin(), list.end(), total) == list.end())
        list.push_back(total);
    }
    return list;
  }();
  return kCharted;
}

std::vector<double> running_mean(const std::vector<Interval>& intervals, const Total& rate, double seconds) {
  std::vector<double> means;
  auto first = intervals.begin();
  for (const Interval& row : intervals) {
    const Period window{middle_of(row) - seconds / 2, middle_of(row) + seconds / 2};
    while (first->end < window.start) ++first;
    double sum = 0;
    double length = 0;
    for (auto other = first; other != intervals.end() && other->start < window.end; ++other) {
      const double within =
          std::max(std::min(other->end, window.end) - std::max(other->start, window.start), 0.0);
      sum += (*other)[rate].rate * within;
      length += within;
    }
    means.push_back(sum / length);
  }
  return means;
}

std::vector<ChartFigure> figures_of(const History& history, double mean_seconds) {
  const TimeAxis axis = axis_of({&history});
  std::vector<ChartFigure> figures;
  const auto add = [&](std::string name, std::string title, std::vector<Chart> panels) {
    if (!panels[0].curves[0].runs.empty())
      figures.push_back({std::move(name), std::move(title), axis, std::move(panels)});
  };
  constexpr std::size_t kFirstGiven = 3;
  add("polarity", "Open helicity and free energy, by polarity", budget_panels(history, 0, kFirstGiven));
  for (std::size_t first = kFirstGiven, count = 1; first <= history.areas.size();
       first += kCurveColours, ++count)
    add("areas" + (count > 1 ? std::to_string(count) : ""), "Open helicity and free energy, by area",
        budget_panels(history, first, std::min(first + kCurveColours, history.areas.size() + 1)));
  for (const Total* total : charted_totals()) {
    if (has_everywhere(history, *total))
      figures.push_back(total_figure(*total, axis, {sum_curve(history, "", 0, *total)},
                                     rate_curves(history, *total, mean_seconds)));
  }
  add("parts", "Open helicity and energy, by kind of motion",
      {{"Helicity", "Mx²", part_curves(history, kOpenHelicity, kOpenEmergence, kOpenShear)},
       {"Energy", "erg", part_curves(history, kEnergy, kEnergyEmergence, kEnergyShear)}});
  add("flux", "Magnetic flux, and open helicity over flux squared",
      {{"Flux",
        "Mx",
        {plain_curve(history, "unsigned flux", 2,
                     [](const Interval& row) { return row.areas[0].unsigned_flux; }),
         plain_curve(history, "net flux", 1, [](const Interval& row) { return row.areas[0].net_flux; })}},
       {"H/Φ²", "", {curve_of(history, "", 0, [](const Interval& row) {
          return ChartPoint{row.end, row.areas[0].helicity_over_flux_squared().value_or(NAN)};
        })}}});
  add("view_angle", "Angle from disc centre",
      {{"Angle", "degrees", {plain_curve(history, "", 0, &Interval::view_angle)}}});
  add("potential_energy", "Energy of the potential field in its box",
      {{"E", "erg", {plain_curve(history, "", 0, &Interval::potential_energy)}}});
  for (ChartFigure& figure : figures) {
    figure.subject = history.subject();
    figure.table = history.file_name(
        figure.name == "polarity" || figure.name.starts_with("areas") ? "areas" : "rates", "csv");
  }
  return figures;
}

std::vector<ChartFigure> figures_of(const Comparison& comparison) {
  std::vector<ChartFigure> figures;
  for (const Total* total : charted_totals()) {
    std::vector<Curve> sums;
    std::vector<Curve> rates;
    for (const std::size_t run : comparison.order) {
      const History& history = *comparison.histories[run];
      if (!has_everywhere(history, *total)) break;
      const int colour = static_cast<int>(sums.size());
      sums.push_back(sum_curve(history, history.shown_label, colour, *total));
      rates.push_back(rate_curve(history, history.shown_label, colour, *total));
    }
    if (sums.size() == comparison.histories.size())
      figures.push_back(total_figure(*total, axis_of(comparison.histories), sums, rates));
  }
  for (ChartFigure& figure : figures) {
    figure.subject = comparison.histories[0]->names.title(comparison.histories[0]->number);
    figure.table = comparison.csv_name();
  }
  return figures;
}

}  // namespace poynting
