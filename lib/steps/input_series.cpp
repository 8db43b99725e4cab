#include "steps/input_series.hpp"

#include "base/hash.hpp"
#include "base/text.hpp"
#include "batch/left_out.hpp"
#include "batch/log.hpp"
#include "fits/hdu.hpp"
#include "record/segments.hpp"
#include "steps/selection.hpp"

namespace poynting {
namespace {

using namespace segments;

SegmentList if_all_there(const Record& record, const SegmentList& segments, bool wanted) {
  return wanted && record.has(segments) ? segments : SegmentList{};
}

SegmentList radial_segments(const Series& series) {
  return series.family == Family::Input ? kField.r.list() : series.magnetograph->roles().radial;
}

}  // namespace

Steps cleaning_steps() {
  Steps steps{&kSelection, &kKeepingKeywords};
  for (const Filter* filter : filters()) steps.push_back(&filter->step);
  return steps;
}

bool has_doppler(const Series& series, const Record& record) {
  return series.family == Family::Input ? !doppler_segments(record).empty()
                                        : record.has(series.magnetograph->roles().doppler);
}

SegmentList field_segments(const Series& series) {
  return series.family == Family::Input ? kField.list() : series.magnetograph->roles().field;
}

void note_reads(Plan& plan, const std::vector<Family>& families, Parts parts) {
  const auto read = [&](bool wanted, const SegmentList& segments) {
    plan.reads = plan.reads + (wanted ? segments : SegmentList{});
  };
  for (const Family family : families) {
    if (family == Family::Input) {
      read(true, parts.horizontal ? kField.list() + kSight.list() : kField.r.list());
      read(parts.velocity, kVelocity.list());
      read(parts.doppler, kDoppler.list() + kVerticalVelocity.list());
      read(parts.errors, kFieldError.list());
    }
    for (const Instrument* instrument : instruments()) {
      const auto* magnetograph = dynamic_cast<const Magnetograph*>(instrument);
      if (family != Family::Observed || magnetograph == nullptr) continue;
      const SegmentRoles roles = magnetograph->roles();
      read(true, parts.horizontal ? roles.field : roles.radial);
      read(parts.doppler, roles.doppler + roles.confidence);
      read(parts.errors, roles.errors);
    }
  }
}

InputSeries::InputSeries(const Series& series, const Settings& settings, Parts parts,
                         std::shared_ptr<RecordCaches> caches, Plan& plan)
    : series_(series),
      settings_(settings),
      parts_(parts),
      caches_(std::move(caches)),
      field_(parts.horizontal ? field_segments(series) : radial_segments(series)),
      candidates_(series, usable(plan), settings.cadence),
      chain_(series, candidates_, {is_observed(), field_.size() >= 3, candidates_.cadence(), parts.cleaned},
             settings, *this, *caches_),
      places_(kept(plan)),
      timeline_(timeline_of(places_)) {
  plan.usable_records += timeline_.size();
  for (int n = 0; n < candidates_.size(); ++n) {
    if (chain_.known_verdict(n).step != Oddity::None) steps_.insert(n);
  }
  if (!parts.cleaned) return;
  for (int k = 0; k < timeline_.size(); ++k) plan.kept_records[series.number].insert(timeline_[k].time);
  plan.kept_records.try_emplace(series.number);
  for (const auto& [time, omission] : is_observed() ? LeftOut{} : left_out_before(series))
    plan.notes.push_back(
        {Severity::Remark,
         fmt::format("{} at {} was left out by an earlier command", series.label(), jsoc_time(time)),
         time,
         false,
         series.number,
         {},
         omission});
}

std::vector<const Record*> InputSeries::usable(Plan& plan) const {
  if (is_observed() && series_.magnetograph->needs_patch() && !settings_.prep.patch.centre) {
    plan.notes.push_back(
        {Severity::Refused,
         "full-disc records need a patch to cut out; set prep.centre, prep.reference_time and prep.size"});
    return {};
  }
  std::vector<const Record*> records;
  for (const Record& record : series_.records) {
    if (!is_usable(series_, record, field_, plan)) continue;
    if (is_observed() && parts_.doppler && caches_->biases && has_doppler(series_, record) &&
        !given_bias(record)) {
      const std::string cause =
          settings_.prep.bias_table + " has no bias for that time; run doppcal on it, or add a line";
      plan.notes.push_back({Severity::Failed,
                            label_of(series_, record) + " is skipped: " + cause,
                            record.time,
                            false,
                            series_.number,
                            {},
                            Omission::Incomplete});
      continue;
    }
    records.push_back(&record);
  }
  if (!parts_.cleaned) return records;
  select_by_view_angle(series_, settings_, *field_[0], *caches_->index, records, plan);
  select_records(series_, settings_.clean, records, plan);
  return records;
}

std::vector<int> InputSeries::kept(Plan& plan) const {
  std::vector<int> places;
  for (int n = 0; n < candidates_.size(); ++n) {
    const Verdict verdict = chain_.known_verdict(n);
    const Time time = candidates_[n].time;
    if (verdict.outlier == Oddity::None) places.push_back(n);
    if (verdict.outlier != Oddity::None)
      plan.notes.push_back({Severity::Skipped,
                            fmt::format("{} is left out: it differs from its neighbours in {}",
                                        label_of(series_, candidates_[n]), name_of(verdict.outlier)),
                            time,
                            false,
                            series_.number,
                            {},
                            Omission::Outlier});
    if (verdict.step != Oddity::None)
      plan.notes.push_back({Severity::Skipped,
                            fmt::format("{} and the records after it differ from those before in {}, so no "
                                        "pair spans that step, and the sums lack its time",
                                        label_of(series_, candidates_[n]), name_of(verdict.step)),
                            time, false, series_.number});
  }
  return places;
}

Timeline InputSeries::timeline_of(const std::vector<int>& places) const {
  std::vector<const Record*> records;
  for (const int n : places) records.push_back(&candidates_[n]);
  return {series_, std::move(records), settings_.cadence};
}

bool InputSeries::step_between(int first, int second) const {
  const auto step = steps_.upper_bound(places_[first]);
  return step != steps_.end() && *step <= places_[second];
}

void InputSeries::require_no_step(int first, int second) const {
  for (int n = places_[first] + 1; n <= places_[second]; ++n) {
    if (chain_.verdict(n).step != Oddity::None) throw PlanChanged();
  }
}

std::optional<double> InputSeries::given_bias(const Record& record) const {
  if (!caches_->biases) return settings_.prep.doppler_bias;
  const auto found = caches_->biases->find(record.time);
  return found == caches_->biases->end() ? std::nullopt : std::optional(found->second);
}

Shape InputSeries::corners(int k) const {
  const Shape image = timeline_[k].find(*field_[0])->about.shape;
  return is_observed() ? series_.magnetograph->expected_corners(image, settings_.prep.patch) : image;
}

double InputSeries::memory(int k) const {
  const FilterChain::Held held = chain_.held();
  const double reading =
      is_observed() ? series_.magnetograph->reading_memory(held.observed, file(k).about.shape, corners(k))
                    : 0;
  return reading + 8.0 * (held.remapped + std::min(timeline_.size(), caches_->input.window)) * files(k) *
                       static_cast<double>(corners(k).size());
}

int InputSeries::files(int k) const {
  const SegmentList read = segments(timeline_[k]);
  return static_cast<int>(
      is_observed() ? 3 + read.size() - timeline_[k].among(series_.magnetograph->roles().confidence).size()
                    : read.size());
}

bool InputSeries::has_velocity(int k) const { return parts_.velocity && timeline_[k].has(kVelocity.list()); }

SegmentList InputSeries::segments(const Record& record) const {
  if (is_observed()) {
    const SegmentRoles roles = series_.magnetograph->roles();
    const SegmentList doppler = if_all_there(record, roles.doppler, parts_.doppler);
    return field_ + doppler + if_all_there(record, roles.confidence, !doppler.empty()) +
           if_all_there(record, roles.errors, parts_.errors);
  }
  // The line of sight also tells where a record has no data, so it is read even without a Doppler velocity.
  const SegmentList doppler = parts_.doppler ? doppler_segments(record) : SegmentList{};
  return field_ + if_all_there(record, kVelocity.list(), parts_.velocity) + doppler +
         if_all_there(record, kSight.list(), doppler.empty() && parts_.horizontal) +
         if_all_there(record, kFieldError.list(), parts_.errors);
}

Keys InputSeries::keys() const { return keys_of(chain_.steps()); }

Task InputSeries::task(std::string name, Time time, int k, const std::string& maker,
                       std::uint64_t settings_hash) const {
  Task task;
  task.name = std::move(name);
  task.time = time;
  task.anchor = &timeline_[k];
  task.recipe = {maker, settings_hash};
  if (const auto& names = settings_.budget.keywords; parts_.cleaned && !names.empty())
    task.recipe.extras = Hash().add(join(names, " ")).value();
  return task;
}

void InputSeries::depend(Task& task, int k) const {
  const FilterChain::Sources sources = chain_.sources(places_[k]);
  for (const int n : sources.whole) {
    const std::optional<double> bias = is_observed() ? given_bias(candidates_[n]) : std::nullopt;
    task.sources.push_back(
        {&series_, &candidates_[n], segments(candidates_[n]), Role::Input, bias.value_or(0)});
  }
  for (const int n : sources.field) task.sources.push_back({&series_, &candidates_[n], field_});
  task.uses(chain_.steps());
  if (parts_.cleaned) task.uses({&kSelection, &kKeepingKeywords});
  if (is_observed() && series_.magnetograph->follows(settings_.prep.patch)) task.uses(kPatchRotation);
}

void InputSeries::depend_on_br(Task& task, int k) const {
  if (!chain_.keeps_br()) return depend(task, k);
  task.sources.push_back({&series_, &timeline_[k], {field_[0]}});
}

InputRecord InputSeries::read(const Record& record) const {
  log_debug("reading " + label_of(series_, record));
  if (!is_observed()) return read_input(series_, record, segments(record), settings_.read);
  ObservedRecord observed =
      series_.magnetograph->read(record, segments(record), settings_.prep.patch, caches_->mappings);
  observed.info.number = series_.number;
  return {std::move(observed.info), {}, share(std::move(observed.observation))};
}

SharedRecord InputSeries::load(int k) const {
  if (is_rejected(k)) throw PlanChanged();
  return caches_->input.get(key(k), [&] {
    InputRecord record = chain_.make(places_[k]);
    if (chain_.verdict(places_[k]).outlier != Oddity::None) throw PlanChanged();
    if (const std::int64_t count = count_without_doppler(record.data); count > 0)
      record.info.provenance.warnings.insert(
          fmt::format("region {} at {} has no Doppler data in {} pixels, so only B is used there; get its "
                      "Dopplergram again, or set pdfi.terms=PFI",
                      series_.number, jsoc_time(timeline_[k].time), count));
    if (parts_.cleaned && !settings_.budget.keywords.empty())
      record.info.kept = keep_keywords(find_image(file(k)).header, settings_.budget.keywords);
    report_flaws(series_, timeline_[k], record.info);
    return record;
  });
}

SharedRecord InputSeries::load_br(int k) const {
  return caches_->radial.get(key(k), [&] {
    InputRecord record;
    Field<Corner> br;
    if (!chain_.keeps_br()) {
      const SharedRecord whole = load(k);
      record.info = whole->info;
      br = whole->data.b->r;
    } else {
      RecordReader reader(series_, timeline_[k], {field_[0]}, settings_.read);
      record.info = reader.info();
      br = reader.take(kField.r);
    }
    record.data.b =
        share(CornerVector{{}, record.info.padding.any() ? unpad(br, record.info.padding) : std::move(br)});
    record.info.frame = record.info.frame.unpadded(std::exchange(record.info.padding, {}));
    return record;
  });
}

}  // namespace poynting
