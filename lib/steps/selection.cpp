#include "steps/selection.hpp"

#include "batch/usable.hpp"
#include "steps/disc_position.hpp"

namespace poynting {

void select_by_view_angle(const Series& series, const Settings& settings, const SegmentInfo& segment,
                          Index& index, std::vector<const Record*>& records, Plan& plan) {
  const std::optional<double> limit = settings.budget.max_view_angle;
  if (!limit || records.empty()) return;
  const auto angles = view_angles(series, records, segment, settings.prep.patch, index);
  std::vector<const Record*> near;
  for (std::size_t k = 0; k < records.size(); ++k) {
    const double angle = angles[k].value_or(0);
    if (angle <= *limit) near.push_back(records[k]);
    if (angle > *limit)
      plan.notes.push_back({Severity::Remark,
                            fmt::format("{} is left out: it lies {:.1f} degrees from disc centre",
                                        label_of(series, *records[k]), angle),
                            records[k]->time,
                            false,
                            series.number,
                            {},
                            Omission::NearLimb});
  }
  if (near.empty())
    plan.notes.push_back(
        {Severity::Warning,
         fmt::format("{} is never within {:g} degrees of disc centre, so it has no result; to get one, raise "
                     "budget.max_view_angle",
                     series.label(), *limit),
         {},
         false,
         series.number});
  // The user asked for this, so the input is not at fault.
  plan.usable_records += static_cast<int>(records.size() - near.size());
  records = std::move(near);
}

void select_records(const Series& series, const CleanSettings& settings, std::vector<const Record*>& records,
                    Plan& plan) {
  if (series.records.empty()) return;
  // A time in UTC with the digits of a record's TAI is up to 37 s off.
  const double slack =
      settings.exclude.empty() ? 0 : std::clamp(0.45 * Cadence({}, series.times()).seconds, 0.5, 60.0);
  const auto holds = [slack](TimeRange range, Time time) {
    return time >= range.first - slack && time <= range.last + slack;
  };
  for (const TimeRange range : settings.exclude) {
    const bool in_series =
        range.first > series.records.front().time && range.last < series.records.back().time;
    if (in_series && std::none_of(series.records.begin(), series.records.end(),
                                  [&](const Record& record) { return holds(range, record.time); }))
      plan.notes.push_back(
          {Severity::Warning,
           fmt::format(
               "clean.exclude names {}, but {} has no record then; give a T_REC that 'poynting info' lists",
               jsoc_time(range.first), series.label()),
           range.first, false, series.number});
  }
  std::erase_if(records, [&](const Record* record) {
    const auto leave_out = [&](Severity severity, const std::string& cause, Omission omission) {
      plan.notes.push_back({severity,
                            label_of(series, *record) + " is left out: " + cause,
                            record->time,
                            false,
                            series.number,
                            {},
                            omission});
      return true;
    };
    if (std::any_of(settings.exclude.begin(), settings.exclude.end(),
                    [&](TimeRange range) { return holds(range, record->time); }))
      return leave_out(Severity::Remark, "clean.exclude names it", Omission::Excluded);
    const Quality quality = quality_of(*record);
    if (quality.harm == Harm::Bad && settings.quality == Treatment::Reject)
      return leave_out(Severity::Skipped, "it has " + quality.text, Omission::BadQuality);
    // A stored result may be older than this warning.
    if (const auto warning = quality_warning(series, *record))
      plan.notes.push_back({Severity::Warning, *warning, record->time, false, series.number});
    return false;
  });
}

}  // namespace poynting
