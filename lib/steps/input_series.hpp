#pragma once

#include "batch/usable.hpp"
#include "catalog/bias_table.hpp"
#include "prep/doppler.hpp"
#include "steps/input_record.hpp"

namespace poynting {

std::vector<Condition> prep_conditions();
inline const Declaration kPrep{{"prep", 1},
                               "CALIBRATION,REMAPPING",
                               "poynting prep",
                               {keys::kObserved},
                               0,
                               "the input is HMI data that must be remapped",
                               false,
                               prep_conditions()};
/// A patch of a full disc follows the Sun's rotation. Revision 2 has the sidereal rate.
inline const Declaration kPatchRotation{{"patch rotation", 2}};

using SharedRecord = std::shared_ptr<const InputRecord>;

/// A record of a series.
using RecordKey = std::pair<const Series*, const Record*>;
/// In seconds. The records of other series are infinitely far.
double time_between(const RecordKey& a, const RecordKey& b);

/// The records that tasks in flight share. One set serves all series, so memory does not grow with their
/// number.
struct RecordCaches {
  /// Sizes itself to the plan's workers.
  static std::shared_ptr<RecordCaches> for_plan(Plan& plan, const Settings& settings);

  MappingCache mappings{2};
  Cache<RecordKey, ObservedRecord> observed{1, time_between};
  Cache<RecordKey, InputRecord> input{1, time_between};
  Cache<RecordKey, InputRecord> radial{1, time_between};
  Cache<RecordKey, InputRecord> padded{1, time_between};
  std::optional<BiasTable> biases;
};

/// The parts of a record that a stage wants, where the record has them.
struct Parts {
  bool horizontal = true;  ///< If set, a record without the horizontal field is unusable.
  bool velocity = true;
  bool doppler = true;
  bool errors = true;
};

/// A series of input records, read from their files or made from observed ones as they are asked for. Safe to
/// share among threads.
class InputSeries {
 public:
  /// Adds to the plan a note on each record that cannot be used.
  InputSeries(const Series& series, const Settings& settings, Parts parts,
              std::shared_ptr<RecordCaches> caches, Plan& plan);

  const Series& series() const { return series_; }
  const Timeline& timeline() const { return timeline_; }
  RecordKey key(int k) const { return {&series_, &timeline_[k]}; }
  RecordCaches& caches() const { return *caches_; }
  /// The one whose keywords count.
  const InputFile& file(int k) const { return *timeline_[k].find(*field_[0]); }
  const std::string& path(int k) const { return file(k).path; }
  /// About the size of the records, told from their headers alone.
  Shape corners(int k) const;
  Shape padded_corners(int k) const {
    return choose_padding(corners(k), settings_.pad_guess).around(corners(k));
  }
  /// About how many bytes the records around one task take.
  double memory(int k) const;
  /// The files that record k has as an input record.
  int files(int k) const;
  bool has_velocity(int k) const;

  /// With record k as its anchor, and no inputs yet.
  Task task(std::string name, Time time, int k, const std::string& maker, std::uint64_t settings_hash) const;
  /// Adds all that load(k) depends on.
  void depend(Task& task, int k) const;
  /// Adds what the Br of load(k) depends on.
  void depend_on_br(Task& task, int k) const;
  SharedRecord load(int k) const;
  /// Its Br alone, without padding, which is all that the tracking of its neighbours keeps of it.
  SharedRecord load_br(int k) const;

 private:
  bool is_observed() const { return series_.family == Family::Observed; }
  SegmentList segments(int k) const;
  std::vector<int> flip_window(int k) const;
  std::optional<double> given_bias(const Record& record) const;
  InputRecord prepare(int k) const;
  std::vector<const Record*> usable(Plan& plan) const;

  const Series& series_;
  const Settings& settings_;
  Parts parts_;
  std::shared_ptr<RecordCaches> caches_;
  SegmentList field_;
  Timeline timeline_;
};

inline constexpr int kFewestBiasPixels = 50;
/// Records a measured bias, with a warning if it rests on too few pixels.
void note_bias(RecordInfo& info, DopplerBias bias, const std::string& label);

bool has_doppler(const Series& series, const Record& record);
/// The segments of B, for a series of input records or of observed ones.
SegmentList field_segments(const Series& series);
/// Notes in the plan which segments of these families the parts are read from.
void note_reads(Plan& plan, const std::vector<Family>& families, Parts parts);

}  // namespace poynting
