#pragma once

#include "record/provenance.hpp"
#include "settings/settings.hpp"
#include "store/recipe.hpp"

namespace poynting {

struct Task;

/// Some of a step's settings matter only in some cases.
struct Condition {
  Keys settings;
  std::string_view when;  ///< Completes "it is read only if".
  bool (*holds)(const Settings& settings, const Task& task);
};
inline bool never(const Settings& /*settings*/, const Task& /*task*/) { return false; }

/// What one step says of itself. The hash for resuming, the provenance in the header, the help, and the
/// warning about a setting without effect all come from it.
struct Declaration {
  /// Raise its revision when a change corrects the step's results. Just those results are then computed
  /// again.
  Algorithm algorithm = {};
  std::string_view kind = {};       ///< PRSTEPn
  std::string_view procedure = {};  ///< PRPROCn
  Keys settings = {};               ///< Those that its results depend on.
  double arrays = 0;                ///< About how many maps it holds in memory.
  std::string when = {};  ///< If a command does not always take this step. Completes "it is read only if".
  /// Whether it only adds to a result. Its settings then go into Recipe::extras, and displace no stored
  /// result.
  bool is_extra = false;
  std::vector<Condition> conditions = {};

  double memory(Shape shape) const { return 8 * arrays * static_cast<double>(shape.size()); }
  Step provenance(std::string parameters) const {
    return {std::string(kind), std::string(procedure), std::move(parameters)};
  }
  Step provenance(const Settings& values) const { return provenance(settings_json(values, settings)); }
};

using Steps = std::vector<const Declaration*>;

inline Keys keys_of(const Steps& steps) {
  Keys keys;
  for (const Declaration* step : steps) keys.insert(keys.end(), step->settings.begin(), step->settings.end());
  return keys;
}

/// Storing a result in the precision that the user chose. Input records do not take this step.
inline const Declaration kRounding{.settings = {"output.precision"}};

}  // namespace poynting
