#pragma once

#include "report/chart.hpp"
#include "report/comparison.hpp"

/// Which charts a report has. The page and the files for a journal show the same ones.
namespace poynting {

/// Those that have a chart of their own. The two that are meant for publication come first.
const Totals& charted_totals();

/// The rates get a running mean over so many seconds, if the series is longer than that.
std::vector<ChartFigure> figures_of(const History& history, double mean_seconds);
std::vector<ChartFigure> figures_of(const Comparison& comparison);

/// For each interval, the mean rate in a window around its middle. An interval counts as far as it lies in
/// the window.
std::vector<double> running_mean(const std::vector<Interval>& intervals, const Total& total, double seconds);

}  // namespace poynting
