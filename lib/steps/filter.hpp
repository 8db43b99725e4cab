#pragma once

#include "catalog/timeline.hpp"
#include "clean/outliers.hpp"
#include "steps/input_record.hpp"

/// A record passes through a chain of filters on its way from its files to an inversion.
namespace poynting {

using SharedRecord = std::shared_ptr<const InputRecord>;

/// How far in time a filter looks from the record that it works on.
struct Reach {
  enum class Unit {
    Records,  ///< The nearest ones, whatever gaps lie between.
    Seconds,
    Cadences,  ///< One record at each step of the cadence. If one is missing, the filter sees none.
  };
  Unit unit = Unit::Records;
  double before = 0;
  double after = before;

  /// The records in reach of record k, in order of time and with k itself.
  std::vector<int> around(const Timeline& timeline, int k) const;
};

/// What decides, beside the settings, whether a filter acts on a series.
struct SeriesTraits {
  bool observed = false;  ///< Whether it starts on an instrument's own pixels.
  bool has_horizontal = false;
  double cadence = 0;
  bool cleaned = false;  ///< Whether the clean settings apply.

  /// For a cleaning filter, which 0 switches off.
  std::optional<Reach> reach_in_seconds(double seconds) const {
    return cleaned && seconds > 0 ? std::optional(Reach{Reach::Unit::Seconds, seconds}) : std::nullopt;
  }
};

/// A window of records, all on the box of the one to work on.
struct Neighbours {
  std::vector<Snapshot> data;
  std::vector<double> seconds;  ///< From that one's T_OBS.
  std::size_t middle = 0;
  InputRecord merged;  ///< That one, with the files of the others among its parents.
};

/// The records in a filter's reach, as the filters before it left them.
struct FilterInput {
  const Settings& settings;
  std::vector<SharedRecord> records;
  std::size_t middle;  ///< The place of the one to work on.
  std::string label;   ///< Names that one in messages.
  std::string path;    ///< The file whose keywords count.
  std::optional<double> given_bias;

  const InputRecord& own() const { return *records[middle]; }
  /// Without the records that cannot be compared with it.
  Neighbours on_own_box() const;
};

/// The caches, the memory estimate, each task's recipe and the header's provenance all follow from this.
struct Filter {
  const Declaration& step;
  /// Empty if it does not act on such a series.
  std::optional<Reach> (*reach)(const Settings& settings, const SeriesTraits& series);
  /// A filter has one of these two. The first changes a record. The second says which records the later
  /// filters, and the inversion, must do without.
  InputRecord (*apply)(const FilterInput& input);
  Verdict (*judge)(const FilterInput& input) = nullptr;
};

/// In the order in which they act.
const std::vector<const Filter*>& filters();

}  // namespace poynting
