// Which records make pairs, and with which terms. steps/pair_inverter.cpp solves them.

#include "base/angles.hpp"
#include "base/hash.hpp"
#include "batch/log.hpp"
#include "record/names.hpp"
#include "record/segments.hpp"
#include "stages/stages.hpp"
#include "steps/changes.hpp"
#include "steps/pair_inverter.hpp"

namespace poynting {
namespace {

constexpr const char* kMaker = "pdfi";

/// Chosen once for a series, so that its records can be compared with each other.
std::optional<Terms> terms_for(const Series& series, const Settings& settings, MissingVelocity missing,
                               Plan& plan, std::set<std::string>& warnings) {
  const auto& records = series.records;
  const bool doppler = std::any_of(records.begin(), records.end(), [&](auto& r) {
    return has_doppler(series, r) && !lacks_data(r.quality());
  });
  const bool velocity = missing == MissingVelocity::Track || series.any_has(segments::kVelocity.list());
  const Method& method = *settings.inversion.method;
  const Terms terms = terms_used(method, settings.terms.value_or(Terms{doppler, velocity, true}));
  if (!series.any_has(field_segments(series))) return terms;
  const auto check = [&](bool has_data, bool wanted, char letter, const char* data, const char* cure) {
    if (has_data || (settings.terms && !wanted)) return true;
    if (method.finds != Method::Finds::Field && !settings.terms) {
      log_debug(fmt::format("{} has no {}, so {} uses B alone", series.label(), data, method.name));
      return true;
    }
    const std::string dropped = fmt::format(
        "{} has no {}, so the {} term is dropped; PDFI then misses much of the flux that emerges, so {}, or "
        "use --preset budget",
        series.label(), data, letter, cure);
    plan.notes.push_back(
        settings.terms ? Note{Severity::Refused,
                              fmt::format("{} has no {} for the {} term; {}, or take {} out of pdfi.terms",
                                          series.label(), data, letter, cure, letter)}
                       : Note{Severity::Warning, dropped});
    plan.notes.back().region = series.number;
    if (!settings.terms) warnings.insert(dropped);
    return !settings.terms;
  };
  const bool doppler_ok =
      check(doppler || !method.uses.doppler, terms.doppler, 'D', "Doppler data", "add those segments");
  const bool velocity_ok = check(velocity || !method.uses.flct, terms.flct, 'F', "horizontal velocities",
                                 "use 'poynting run', which tracks them");
  return doppler_ok && velocity_ok ? std::optional(terms) : std::nullopt;
}

/// Which records have all that the terms need.
std::vector<bool> complete_records(const PairInverter& pairs, MissingVelocity missing, Plan& plan) {
  const Timeline& timeline = pairs.source().timeline();
  std::vector<bool> complete;
  for (int k = 0; k < timeline.size(); ++k) {
    const bool untrackable = pairs.lacks_velocity(k) && missing == MissingVelocity::Track;
    complete.push_back(!pairs.lacks_doppler(k) && !pairs.lacks_velocity(k));
    if (complete.back() || (untrackable && !pairs.lacks_doppler(k))) continue;
    const char* lack = pairs.lacks_doppler(k) ? "Doppler data" : "Vloncoe and Vlatcoe";
    plan.notes.push_back(
        {Severity::Skipped,
         fmt::format(
             "{} is skipped: it is incomplete without {}, which other records have; add the missing files",
             label_of(pairs.source().series(), timeline[k]), lack),
         timeline[k].time,
         !timeline[k].lost.empty(),
         pairs.source().series().number,
         {},
         Omission::Incomplete});
    plan.kept_records[pairs.source().series().number].erase(timeline[k].time);
  }
  return complete;
}

Note gap_note(const Series& series, const Timeline& timeline, int k, bool bridged, Gaps gaps) {
  const Time time = timeline[k].time;
  const Time next = timeline[k + 1].time;
  const bool explained =
      series.has_any_between(time, next) && !series.has_any_between(time, time + 0.5 * timeline.cadence());
  const char* outcome =
      bridged ? "the gap is bridged, and its rates are a mean over that time"
      : gaps == Gaps::skip()
          ? "it starts no pair (gaps=bridge would pair across it)"
          : "it starts no pair, and the sums lack that time (a larger number for gaps would pair across it)";
  return {bridged ? Severity::Warning : Severity::Skipped,
          fmt::format("{} is followed by a gap: no usable record lies {:g} s later, so {}",
                      label_of(series, timeline[k]), timeline.cadence(), outcome),
          midway(time, next), explained, series.number};
}

/// Beside the tracking, which only some records need.
Steps steps_of_pair(const Settings& settings) {
  Steps steps{&kPadding, &inversion_step(*settings.inversion.method), &kOutputMaps};
  if (settings.uncertainty.samples > 0) steps.push_back(&kNoisyRuns);
  return steps;
}

Task pair_task(const std::shared_ptr<const PairInverter>& pairs, int first, int second,
               const Settings& settings, std::uint64_t hash) {
  const InputSeries& source = pairs->source();
  const std::pair times(source.timeline()[first].time, source.timeline()[second].time);
  const Time time = midway(times.first, times.second);
  Task task =
      source.task(record_name(Family::Output, source.series().number, time), time, first, kMaker, hash);
  task.pair = times;
  pairs->depend(task, first);
  pairs->depend(task, second);
  const Shape corners = source.padded_corners(first);
  const double extra_maps = (settings.write_velocity ? 3 : 0) + (settings.inversion.parts ? 5 : 0) +
                            (settings.inversion.keep_fitted ? 5 : 0) +
                            (settings.inversion.pdfi.keep_terms ? 11 : 0);
  task.bytes = stored_size(corners, 14 + extra_maps + (settings.uncertainty.samples > 0 ? 5 : 0),
                           settings.write.precision) +
               stored_size(corners, 5, Storage::Byte);
  if (const auto& stored = settings.stored_segments)
    task.bytes = stored_size(corners, static_cast<double>(stored->size()), settings.write.precision) +
                 stored_size({}, 2, Storage::Byte);
  task.memory = source.memory(first) + 8 * extra_maps * static_cast<double>(corners.size());
  task.uses(steps_of_pair(settings), corners);
  task.uses({&kAreaBudgets, &kNoisyRunCount}, corners);
  const std::uint64_t of_budget = hash_of(settings.areas, settings.budget.winding_cut());
  task.recipe.extras =
      task.recipe.extras == 0 ? of_budget : Hash().add(task.recipe.extras).add(of_budget).value();
  if (const auto memory = settings.inversion.method->memory)
    task.memory += memory(source.corners(first), settings.inversion);
  task.write = [pairs, first, second, bridged = source.timeline().after(first) != second](Draft& draft) {
    Metrics metrics = pairs->write(draft, first, second);
    if (bridged) metrics["bridged"] = 1;
    return metrics;
  };
  return task;
}

/// With a running mean, records closer than the cadence have already gone into their neighbours.
bool is_thinned(const Series& series, const Settings& settings) {
  return settings.clean.mean > 0 && settings.cadence > 1.5 * Cadence({}, series.times()).seconds;
}

/// Keeps the record nearest to each multiple of the cadence, so the choice does not depend on where a series
/// starts.
std::vector<bool> one_for_each_cadence(const Timeline& timeline, const std::vector<bool>& complete) {
  std::map<double, std::pair<double, int>> nearest;
  for (int k = 0; k < timeline.size(); ++k) {
    const double slots = (timeline[k].time - Time{}) / timeline.cadence();
    const std::pair candidate(std::abs(slots - std::round(slots)), k);
    if (!complete[k]) continue;
    auto& best = nearest.emplace(std::round(slots), candidate).first->second;
    best = std::min(best, candidate);
  }
  std::vector<bool> kept(complete.size(), false);
  for (const auto& entry : nearest) kept[entry.second.second] = true;
  return kept;
}

/// Makes the tasks of one series.
class PairPlanner : public std::enable_shared_from_this<PairPlanner> {
 public:
  PairPlanner(std::shared_ptr<const PairInverter> pairs, const Settings& settings, Terms terms,
              std::vector<bool> complete)
      : pairs_(std::move(pairs)),
        source_(pairs_->source()),
        settings_(settings),
        thinned_(is_thinned(source_.series(), settings)),
        complete_(thinned_ ? one_for_each_cadence(source_.timeline(), complete) : std::move(complete)) {
    Settings used = settings;
    used.terms = terms;
    const Keys keys = joined(source_.keys(), keys_of(steps_of_pair(settings)));
    untracked_hash_ = settings_hash(used, source_.series().family, keys);
    tracked_hash_ = settings_hash(used, source_.series().family, joined(keys, kTracking.settings));
  }

  /// The record that k makes a pair with, unless a step lies between them.
  std::optional<int> partner_of(int k) const {
    if (!can_pair(k)) return {};
    const Timeline& timeline = source_.timeline();
    if (thinned_) {
      const int next =
          static_cast<int>(std::find(complete_.begin() + k + 1, complete_.end(), true) - complete_.begin());
      const bool near =
          next < timeline.size() &&
          (timeline.after(k) == next || settings_.gaps.bridges(timeline[next].time - timeline[k].time));
      return near && can_pair(next) ? std::optional(next) : std::nullopt;
    }
    if (const auto next = timeline.after(k); next && can_pair(*next)) return next;
    for (int later = k + 1; later < timeline.size(); ++later) {
      const double seconds = timeline[later].time - timeline[k].time;
      if (!settings_.gaps.bridges(seconds)) break;
      // "bridge" takes the very next record, even within the cadence.
      if (can_pair(later) && (seconds > timeline.cadence() || settings_.gaps == Gaps::bridge())) return later;
    }
    return {};
  }

  /// Whether time is missing after record k. Where records are thinned, a neighbour can stand in for a
  /// missing one.
  bool gap_follows(int k) const {
    const Timeline& timeline = source_.timeline();
    if (!thinned_) return timeline.gap_follows(k);
    const auto partner = partner_of(k);
    return complete_[k] && timeline.gap_follows(k) &&
           (!partner || timeline[*partner].time - timeline[k].time > 1.5 * timeline.cadence());
  }

  /// That of the pair which starts at record k.
  std::optional<Task> task(int k) const {
    const auto partner = partner_of(k);
    if (!partner || source_.step_between(k, *partner)) return {};
    const bool tracks = pairs_->uses_tracking(k) || pairs_->uses_tracking(*partner);
    Task task = pair_task(pairs_, k, *partner, settings_, tracks ? tracked_hash_ : untracked_hash_);
    task.instead = [self = shared_from_this(), k, partner] {
      return self->source_.is_rejected(*partner) ? self->task(k) : std::nullopt;
    };
    return task;
  }

 private:
  bool can_pair(int k) const { return complete_[k] && !source_.is_rejected(k); }

  std::shared_ptr<const PairInverter> pairs_;
  const InputSeries& source_;
  const Settings& settings_;
  bool thinned_;
  std::vector<bool> complete_;
  std::uint64_t untracked_hash_;
  std::uint64_t tracked_hash_;
};

void plan_series(const std::shared_ptr<const PairInverter>& pairs, const Settings& settings, Terms terms,
                 MissingVelocity missing, Plan& plan) {
  const Series& series = pairs->source().series();
  const Timeline& timeline = pairs->source().timeline();
  const auto planner =
      std::make_shared<const PairPlanner>(pairs, settings, terms, complete_records(*pairs, missing, plan));
  const std::size_t earlier_tasks = plan.tasks.size();
  for (int k = 0; k < timeline.size(); ++k) {
    if (planner->gap_follows(k))
      plan.notes.push_back(gap_note(series, timeline, k, planner->partner_of(k).has_value(), settings.gaps));
    if (auto task = planner->task(k)) plan.tasks.push_back(std::move(*task));
  }
  if (plan.tasks.size() == earlier_tasks && timeline.size() > 0) {
    const bool needs_four = settings.tracking_ends == TrackingEnds::Skip && pairs->lacks_velocity(0);
    plan.notes.push_back({Severity::Skipped,
                          fmt::format("{} has no pair of records yet; it needs {} in a row", series.label(),
                                      needs_four ? "four, with flct.ends=skip," : "two"),
                          {},
                          timeline.size() < std::ssize(series.records) || !series.unreadable.empty(),
                          series.number});
  }
}

std::vector<Note> name_outliers(const std::vector<std::pair<const Task*, const Result*>>& results) {
  std::map<int, std::vector<ChangedPair>> regions;
  for (const auto& [task, result] : results) {
    regions[task->region().value_or(0)].push_back(
        {task->pair->first, task->pair->second, [&metrics = result->metrics](const char* key) {
           return metrics.contains(key) ? std::optional(metrics.at(key)) : std::nullopt;
         }});
  }
  std::vector<Note> notes;
  for (const auto& [region, pairs] : regions) {
    for (const auto& [time, warning] : outlier_warnings(region, pairs))
      notes.push_back({Severity::Warning, warning, time, false, region});
  }
  return notes;
}

void plan_pairs(const PlanInput& input, Plan& plan, const std::vector<Family>& families,
                MissingVelocity missing) {
  const Settings& settings = input.settings;
  const auto caches = RecordCaches::for_plan(plan, input);
  const auto solvers = std::make_shared<SolverCache>(2);
  plan.review = name_outliers;
  note_reads(plan, families,
             parts_for(settings, terms_used(*settings.inversion.method, settings.terms.value_or(Terms{}))));
  for (const Series* series : series_of(input.catalog, families, plan)) {
    std::set<std::string> warnings;
    if (const auto terms = terms_for(*series, settings, missing, plan, warnings)) {
      plan_series(std::make_shared<const PairInverter>(*series, settings, *terms, missing, warnings, caches,
                                                       solvers, plan),
                  settings, *terms, missing, plan);
    }
  }
}

Stage::Scope scope_of(const char* command, Family widest) {
  Stage::Scope scope{cleaning_steps(), command};
  if (widest != Family::Observed) std::erase(scope.steps, &kPrep);
  scope.steps.insert(scope.steps.end(), {&kPadding, &kTracking, &kNoisyRuns, &kOutputMaps, &kAreaBudgets});
  for (const Method* method : methods()) scope.steps.push_back(&inversion_step(*method));
  return scope;
}

}  // namespace

Stage pdfi_stage() {
  return {kMaker, "input records ('poynting run' also takes HMI's)",
          [](const PlanInput& input, Plan& plan) {
            plan_pairs(input, plan, {Family::Input}, MissingVelocity::Incomplete);
          },
          scope_of("pdfi", Family::Input)};
}

Stage run_stage() {
  return {kMaker, "records of the vector field",
          [](const PlanInput& input, Plan& plan) {
            plan_pairs(input, plan, {Family::Input, Family::Observed}, MissingVelocity::Track);
          },
          scope_of("run", Family::Observed)};
}

}  // namespace poynting
