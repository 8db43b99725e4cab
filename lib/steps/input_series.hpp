#pragma once

#include "batch/usable.hpp"
#include "steps/filter_chain.hpp"
#include "steps/filters/remapping.hpp"

namespace poynting {

inline const Declaration kKeepingKeywords{.settings = {"budget.keywords"}, .is_extra = true};

/// The parts of a record that a stage wants, where the record has them.
struct Parts {
  bool horizontal = true;  ///< If set, a record without the horizontal field is unusable.
  bool velocity = true;
  bool doppler = true;
  bool errors = true;
  bool cleaned = false;  ///< Whether the clean settings apply.
};

/// A series of input records, read from their files or made from observed ones as they are asked for. Safe to
/// share among threads.
class InputSeries : FilterChain::Reader {
 public:
  /// Adds to the plan a note on each record that cannot be used.
  InputSeries(const Series& series, const Settings& settings, Parts parts,
              std::shared_ptr<RecordCaches> caches, Plan& plan);

  InputSeries(const InputSeries&) = delete;
  InputSeries& operator=(const InputSeries&) = delete;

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
  /// A task that does not follow another calls this for its records in order of time, and may then load them
  /// in any order.
  void start_at(int k) const {
    if (chain_.looks_far()) load(k);
  }
  /// Whether record k has proved to be an outlier since the plan was made. load(k) then throws PlanChanged.
  bool is_rejected(int k) const { return chain_.known_verdict(places_[k]).outlier != Oddity::None; }
  /// Whether the plan knows a lasting step to lie between these records, so that they make no pair.
  bool step_between(int first, int second) const;
  /// Throws PlanChanged if the pixels show one.
  void require_no_step(int first, int second) const;
  /// The settings that its records depend on, beside those of reading.
  Keys keys() const;
  /// Its Br alone, without padding, which is all that the tracking of its neighbours keeps of it.
  SharedRecord load_br(int k) const;

 private:
  bool is_observed() const { return series_.family == Family::Observed; }
  SegmentList segments(const Record& record) const;
  InputRecord read(const Record& record) const override;
  const std::string& path_of(const Record& record) const override { return record.find(*field_[0])->path; }
  std::optional<double> given_bias(const Record& record) const override;
  std::vector<const Record*> usable(Plan& plan) const;
  /// Those of the candidates that are not known to be outliers.
  std::vector<int> kept(Plan& plan) const;
  Timeline timeline_of(const std::vector<int>& places) const;

  const Series& series_;
  const Settings& settings_;
  Parts parts_;
  std::shared_ptr<RecordCaches> caches_;
  SegmentList field_;
  Timeline candidates_;  ///< All that their headers allow. The filters work on these.
  FilterChain chain_;
  std::vector<int> places_;  ///< Of each record of the timeline among the candidates.
  Timeline timeline_;
  std::set<int> steps_;  ///< The candidates that were known to follow a step when the plan was made.
};

/// Those of the filters and the selection, for a stage's scope.
Steps cleaning_steps();

bool has_doppler(const Series& series, const Record& record);
/// The segments of B, for a series of input records or of observed ones.
SegmentList field_segments(const Series& series);
/// Notes in the plan which segments of these families the parts are read from.
void note_reads(Plan& plan, const std::vector<Family>& families, Parts parts);

}  // namespace poynting
