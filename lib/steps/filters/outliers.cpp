// Leaves out a record that differs from both sides, and parts the series at a step that lasts.
#include "steps/changes.hpp"
#include "steps/filter.hpp"

namespace poynting {
namespace {

Verdict judge_by_neighbours(const FilterInput& input) {
  const auto& records = input.records;
  if (records.size() < 3) return {};  // Either of two may be the bad one.
  Changes changes;
  for (std::size_t n = 0; n + 1 < records.size(); ++n)
    changes.push_back(change_between(*records[n], *records[n + 1]));
  return judge_record(changes, static_cast<int>(input.middle),
                      [&](int earlier) { return change_between(*records[earlier], input.own()); });
}

}  // namespace

const Filter& outliers_filter() {
  // As with clean.exclude, the results that used a record are withdrawn once it is left out.
  static const Declaration kStep{
      {"outliers", 1}, "OUTLIER-REJECTION", "poynting prep", {"clean.outliers"}, 0, {}, true};
  static const Filter kFilter{
      kStep,
      [](const Settings& settings, const SeriesTraits& series) {
        const Reach reach{Reach::Unit::Records, kRecordsJudgedBefore, kRecordsJudgedAfter};
        return series.cleaned && settings.clean.outliers == Treatment::Reject ? std::optional(reach)
                                                                              : std::nullopt;
      },
      nullptr, judge_by_neighbours};
  return kFilter;
}

}  // namespace poynting
