#pragma once

#include <optional>
#include <string_view>

#include "store/recipe.hpp"

/// Whether a stored result still holds. The other files here only gather the facts.
namespace poynting {

/// What has happened to the inputs of a result, from the least to the most.
enum class InputChange {
  None,
  Deleted,  ///< Or it cannot be read for the moment.
  Changed,  ///< Replaced, retracted, damaged, contradicted, or withdrawn by the stage that made it.
};

enum class Event {
  // To a result that this run wants
  Unchanged,
  NeighboursDeleted,
  MethodRevised,
  SettingsChanged,
  SourcesChanged,
  FilesDamaged,
  OutOfDateAndFailed,
  NameNeededByOtherSettings,
  NameNeededByOtherExport,
  // To a result that it does not want
  OutsideTimeRange,
  MadeWithOtherSettings,
  InputDeleted,
  CadenceChangedByDeletion,
  NotYetJudged,
  InputChanged,
  RecordsArrivedBetween,
  CadenceChanged,
  NoLongerGiven,
  TablesChanged,
};

enum class Action { Keep, Compute, Withdraw };

struct Rule {
  Event event;
  Action action;
  std::string_view reason;  ///< The user is told that of a withdrawal.
};

const Rule& rule_for(Event event);

/// A result that this run wants, and that an earlier one has stored.
struct WantedResult {
  const Recipe& stored;
  const Recipe& wanted;
  bool same_request = false;              ///< Whether a run with the same settings has wanted it before.
  bool whole_series = false;              ///< Whether it must hold just the records that are there now.
  InputChange input = InputChange::None;  ///< Of the stored recipe's inputs.
};
Event event_of(const WantedResult& result);

/// What has become of the pair of an unwanted result. The defaults mean that nothing is known against it.
struct StoredPair {
  bool records_between = false;
  bool fits_cadence = true;       ///< The cadence that the series would have if nothing had been deleted.
  bool cadence_as_before = true;  ///< Whether that is today's cadence too.
  bool bridged = false;
  /// Whether it may pass over an outlier that this run does not know of: a planned pair that overlaps it has
  /// no result yet.
  bool undecided = false;
};

/// A stored result that this run does not want.
struct UnwantedResult {
  bool in_time_range = true;
  bool same_settings = true;
  bool others_made_it = false;  ///< Whether a run with other settings wanted it first.
  InputChange input = InputChange::None;
  StoredPair pair = {};
};
Event event_of(const UnwantedResult& result);

}  // namespace poynting
