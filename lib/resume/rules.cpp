#include "resume/rules.hpp"

#include <algorithm>

namespace poynting {
namespace {

// clang-format off
constexpr Rule kRules[]{
    {Event::Unchanged,                 Action::Keep,     "nothing has changed"},
    {Event::NeighboursDeleted,         Action::Keep,     "it was made with more input than is left, and so is better"},
    {Event::MethodRevised,             Action::Compute,  "an upgrade has corrected a step, or more files are wanted"},
    {Event::SettingsChanged,           Action::Compute,  "the settings have changed"},
    {Event::SourcesChanged,            Action::Compute,  "its input has changed or grown"},
    {Event::FilesDamaged,              Action::Compute,  "one of its files is missing or damaged"},
    {Event::OutOfDateAndFailed,        Action::Withdraw, "it is out of date, and could not be computed again"},
    {Event::NameNeededByOtherSettings, Action::Withdraw, "other settings made it, and a new result takes its name"},
    {Event::NameNeededByOtherExport,   Action::Withdraw, "a new export, with other records or settings, takes its name"},
    {Event::OutsideTimeRange,          Action::Keep,     "it lies outside --from and --to"},
    {Event::MadeWithOtherSettings,     Action::Keep,     "the user made it with other settings"},
    {Event::InputDeleted,              Action::Keep,     "deleting old input does not remove its results"},
    {Event::CadenceChangedByDeletion,  Action::Keep,     "only the deletion of input has changed the cadence"},
    {Event::NotYetJudged,              Action::Keep,     "another shard may have found an outlier within its pair"},
    {Event::InputChanged,              Action::Withdraw, "its input was replaced, retracted or damaged"},
    {Event::RecordsArrivedBetween,     Action::Withdraw, "records have arrived between those of its pair"},
    {Event::CadenceChanged,            Action::Withdraw, "its pair no longer fits the cadence"},
    {Event::NoLongerGiven,             Action::Withdraw, "today's input no longer gives it"},
    {Event::TablesChanged,             Action::Withdraw, "it shows other numbers than today's tables; ask for it again to have it redrawn"},
};
// clang-format on

}  // namespace

const Rule& rule_for(Event event) {
  return *std::find_if(std::begin(kRules), std::end(kRules),
                       [&](const Rule& rule) { return rule.event == event; });
}

Event event_of(const WantedResult& result) {
  const auto& [stored, wanted, same_request, whole_series, input] = result;
  if (stored.satisfies(wanted)) return Event::Unchanged;
  if (!stored.same_method(wanted)) return Event::MethodRevised;
  // The hash of the settings follows the input too: without Doppler data, for example, the terms are others.
  if (stored.settings != wanted.settings && !same_request) return Event::SettingsChanged;
  const bool only_deleted = !whole_series && stored.includes(wanted) && input == InputChange::Deleted;
  return only_deleted ? Event::NeighboursDeleted : Event::SourcesChanged;
}

Event event_of(const UnwantedResult& result) {
  if (!result.in_time_range) return Event::OutsideTimeRange;
  if (!result.same_settings) return Event::MadeWithOtherSettings;
  if (result.input == InputChange::Changed) return Event::InputChanged;
  if (result.others_made_it) return Event::MadeWithOtherSettings;
  const StoredPair& pair = result.pair;
  if (pair.undecided) return Event::NotYetJudged;
  if (pair.fits_cadence && !pair.cadence_as_before) return Event::CadenceChangedByDeletion;
  if (pair.records_between) return Event::RecordsArrivedBetween;
  if (!pair.fits_cadence && !pair.bridged) return Event::CadenceChanged;
  return result.input == InputChange::Deleted ? Event::InputDeleted : Event::NoLongerGiven;
}

}  // namespace poynting
