#pragma once

#include "steps/areas.hpp"
#include "steps/output_record.hpp"
#include "steps/tracking.hpp"

namespace poynting {

/// The inversion by one method.
const Declaration& inversion_step(const Method& method);
inline const Declaration kNoisyRuns{
    .settings = {"uncertainty."}, .arrays = 30, .when = "uncertainty.samples is not 0"};
/// Asking for no noisy runs is a choice that has its effect.
inline const Declaration kNoisyRunCount{.settings = {"uncertainty.samples"}};
inline const Declaration kOutputMaps{.settings = {"output."},
                                     .conditions = {{{"output.fitted"},
                                                     "the method fits a velocity, as fit and dave4vm do",
                                                     [](const Settings& settings, const Task& /*task*/) {
                                                       return settings.inversion.method->finds !=
                                                              Method::Finds::Field;
                                                     }}}};

/// Whether a record without a velocity may be tracked.
enum class MissingVelocity { Track, Incomplete };

using SolverCache = Cache<Patch, Inverter>;

/// Inverts the pairs of one series. Safe to share among threads.
class PairInverter {
 public:
  /// The warnings go into every result.
  PairInverter(const Series& series, const Settings& settings, Terms terms, MissingVelocity missing,
               std::set<std::string> warnings, std::shared_ptr<RecordCaches> caches,
               std::shared_ptr<SolverCache> solvers, Plan& plan);
  PairInverter(const PairInverter&) = delete;
  PairInverter& operator=(const PairInverter&) = delete;
  ~PairInverter() = default;

  const InputSeries& source() const { return source_; }
  bool lacks_doppler(int k) const;
  bool lacks_velocity(int k) const;
  /// Whether record k is tracked for the main result, or for its errors.
  bool uses_tracking(int k) const;
  void depend(Task& task, int k) const;

  /// Solves the pair, and writes its output record.
  Metrics write(Draft& draft, int first, int second) const;

 private:
  bool is_tracked(int k) const;
  /// With its velocity and its padding.
  SharedRecord ready(int k) const;
  /// Both on one box.
  std::pair<SharedRecord, SharedRecord> paired(const SharedRecord& before, const SharedRecord& after) const;
  std::vector<PlacedArea> areas() const;
  void noisy_runs(const Inverter& solver, std::array<int, 2> pair, double seconds,
                  const std::function<void(const Solution&)>& take) const;

  const Settings& settings_;
  InversionOptions options_;
  MissingVelocity missing_;
  std::set<std::string> warnings_;
  InputSeries source_;
  Tracking tracking_;
  std::shared_ptr<SolverCache> solvers_;
  mutable Cache<int, MapPoint> centres_{64};
};

Parts parts_for(const Settings& settings, Terms terms);

}  // namespace poynting
