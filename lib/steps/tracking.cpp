#include "steps/tracking.hpp"

#include "base/error.hpp"
#include "batch/log.hpp"
#include "steps/boxes.hpp"
#include "steps/warnings.hpp"

namespace poynting {
namespace {

/// A record that was remapped has zeros where it has no data.
Image with_nan_for_no_data(const InputRecord& record) {
  const Image& br = record.data.b->r;
  return make_array(
      br.shape(), [&](int j, int i) { return br(j, i) == 0 && record.info.bad_pixels > 0 ? NAN : br(j, i); });
}

/// A neighbour whose box has moved, with this Br on the corners of `own`. It has 0 where it shows nothing.
InputRecord with_br_on(const InputRecord& own, const InputRecord& neighbour, const Field<Corner>& br) {
  Image values = shifted(br, own.data.b->r.shape(), shift_between(own, neighbour).value_or(PixelShift{}));
  for (double& value : values) value = finite_or_zero(value);
  return {neighbour.info,
          {share(CornerVector{{}, Field<Corner>(std::move(values))}), nullptr, nullptr, nullptr, nullptr}};
}

}  // namespace

std::optional<std::pair<int, int>> Tracking::neighbours(int k) const {
  const Timeline& timeline = source_.timeline();
  const auto joins = [&](int other) { return !source_.step_between(std::min(k, other), std::max(k, other)); };
  const auto joined_or_self = [&](std::optional<int> other) { return other && joins(*other) ? *other : k; };
  const int before = joined_or_self(timeline.before(k));
  const int after = joined_or_self(timeline.after(k));
  if (before != k && after != k) return std::pair(before, after);
  if (ends_ == TrackingEnds::Skip) return {};
  if (before != after) return std::pair(before, after);
  // A record that stands alone can be tracked only across its gaps.
  const auto across = [&](int other) {
    const bool bridged = other >= 0 && other < timeline.size() &&
                         settings_.gaps.bridges(std::abs(timeline[other].time - timeline[k].time));
    return bridged && joins(other) ? other : k;
  };
  return across(k - 1) == across(k + 1) ? std::nullopt
                                        : std::optional(std::pair(across(k - 1), across(k + 1)));
}

void Tracking::depend(Task& task, int k) const {
  const auto [before, after] = neighbours(k).value_or(std::pair(k, k));
  task.uses(kTracking);
  for (const int other : {before, after}) {
    if (other != k) source_.depend_on_br(task, other);
  }
}

CornerPair Tracking::velocity(int k, const std::function<Field<Corner>(int)>& br_of,
                              TrackingFlaws* flaws) const {
  const auto [before, after] = neighbours(k).value_or(std::pair(k, k));
  // The newest record comes first: it is the one that no other thread is already reading.
  SharedRecord second = source_.load_br(after);
  const SharedRecord middle = source_.load_br(k);
  SharedRecord first = source_.load_br(before);
  source_.require_no_step(before, after);
  const SharedRecord stored[2]{first, second};
  for (SharedRecord* neighbour : {&first, &second}) {
    if (share_a_box(*middle, **neighbour)) continue;
    *neighbour = shift_between(*middle, **neighbour)
                     ? share(with_br_on(*middle, **neighbour, (*neighbour)->data.b->r))
                     : middle;
  }
  if (first->info.t_rec == second->info.t_rec) {
    throw DataError(
        "{} differs in shape or latitude from {}, so it cannot be tracked; give records that are all on one "
        "grid",
        source_.path(k), source_.path(after == k ? before : after));
  }
  const double seconds = second->info.t_obs - first->info.t_obs;
  if (seconds <= 0)
    throw DataError("T_OBS does not rise from {} to {}; correct that keyword", source_.path(before),
                    source_.path(after));
  require_solvable(middle->info.frame.cells());
  const Patch patch = middle->info.frame.patch();
  if (!br_of) {
    CornerPair motion = track_velocity(patch, first->data.b->r, second->data.b->r, seconds, settings_.flct);
    if (flaws != nullptr)
      *flaws = first->info.bad_pixels + second->info.bad_pixels > 0
                   ? find_flaws(patch, with_nan_for_no_data(*first), with_nan_for_no_data(*second), motion,
                                seconds, settings_.flct)
                   : find_flaws(patch, first->data.b->r, second->data.b->r, motion, seconds, settings_.flct);
    return motion;
  }
  const auto other_br = [&](const SharedRecord& used, const SharedRecord& as_stored, int number) {
    if (used == middle) return br_of(k);
    return used == as_stored ? br_of(number) : with_br_on(*middle, *as_stored, br_of(number)).data.b->r;
  };
  return track_velocity(patch, other_br(first, stored[0], before), other_br(second, stored[1], after),
                        seconds, settings_.flct);
}

InputRecord Tracking::tracked(int k) const {
  log_debug("tracking " + label_of(source_.series(), source_.timeline()[k]));
  TrackingFlaws flaws;
  CornerPair motion = velocity(k, {}, &flaws);
  InputRecord record = *source_.load(k);
  for (const std::string& warning : flaws.warnings(kUsualLongShifts))
    record.info.provenance.warnings.insert(
        fmt::format("FLCT's shifts in {} {}", label_of(source_.series(), source_.timeline()[k]), warning));
  record.info.provenance.warnings.merge(warnings_about_tracking(
      label_of(source_.series(), source_.timeline()[k]), motion.lon, motion.lat, settings_.flct.threshold));
  record.data.velocity =
      pad({nullptr, share(std::move(motion)), nullptr, nullptr, nullptr}, record.info.padding).velocity;
  const auto [before, after] = neighbours(k).value_or(std::pair(k, k));
  for (const int other : {after, before})
    record.info.provenance.merge_parents(source_.load_br(other)->info.provenance);
  record.info.provenance.steps.push_back(kTracking.provenance(settings_));
  return record;
}

}  // namespace poynting
