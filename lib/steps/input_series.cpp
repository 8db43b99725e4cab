#include "steps/input_series.hpp"

#include "base/hash.hpp"
#include "batch/log.hpp"
#include "clean/jsoc_flips.hpp"
#include "instruments/ccd_frame.hpp"
#include "prep/doppler.hpp"
#include "prep/remap.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

using namespace segments;

constexpr double kSlowestCadenceForFlips = 720 * 1.01;

SegmentList if_all_there(const Record& record, const SegmentList& segments, bool wanted) {
  return wanted && record.has(segments) ? segments : SegmentList{};
}

SegmentList radial_segments(const Series& series) {
  return series.family == Family::Input ? kField.r.list() : series.magnetograph->roles().radial;
}

bool same_pixels(const Observation& a, const Observation& b) {
  return a.has_observer && a.frame.same_rows(b.frame) && (a.camera || a.b.r.shape() == b.b.r.shape());
}

}  // namespace

std::vector<Condition> prep_conditions() {
  return {
      {{"prep.centre", "prep.reference_time", "prep.size", "prep.ccd_angle"},
       "the input is in the frame of the CCD, as full discs are; for a part of a CEA patch, use budget.areas",
       [](const Settings& /*settings*/, const Task& task) {
         return task.any_source([](const Source& source) {
           return dynamic_cast<const CcdImager*>(source.series->magnetograph) != nullptr;
         });
       }},
      {{"prep.number"},
       "the input is full discs",
       [](const Settings& /*settings*/, const Task& task) {
         return task.any_source([](const Source& source) {
           return source.series->magnetograph != nullptr && source.series->magnetograph->needs_patch();
         });
       }},
      {{"prep.doppler_bias", "prep.bias_table"},
       "Doppler data are used",
       [](const Settings& /*settings*/, const Task& task) { return task.reads_doppler_data(); }}};
}

double time_between(const RecordKey& a, const RecordKey& b) {
  return a.first == b.first ? std::abs(a.second->time - b.second->time) : HUGE_VAL;
}

std::shared_ptr<RecordCaches> RecordCaches::for_plan(Plan& plan, const Settings& settings) {
  auto caches = std::make_shared<RecordCaches>();
  if (!settings.prep.bias_table.empty()) caches->biases = read_bias_table(settings.prep.bias_table);
  // Successive tasks overlap in all but one record of each window: five for flips, four for a tracked pair,
  // and the pair.
  plan.caches.emplace_back([caches](int workers) {
    caches->observed.set_capacity(workers + 4);
    caches->input.set_capacity(workers + 3);
    caches->radial.set_capacity(workers + 3);
    caches->padded.set_capacity(workers + 1);
  });
  return caches;
}

void note_bias(RecordInfo& info, DopplerBias bias, const std::string& label) {
  if (bias.pixels < kFewestBiasPixels) {
    info.provenance.warnings.insert(
        fmt::format("{}: its Doppler bias rests on only {} pixels, which is too few; give prep.doppler_bias "
                    "or prep.bias_table",
                    label, bias.pixels));
  }
  info.carried.set("DOPPBIAS", bias.velocity, "[m/s] Convective bias");
  info.carried.set("DOPPNPIX", bias.pixels, "Pixels that it was measured on");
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
      timeline_(series, usable(plan), settings.cadence) {
  plan.usable_records += timeline_.size();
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
      plan.notes.push_back({Severity::Failed, label_of(series_, record) + " is skipped: " + cause,
                            record.time, false, series_.number});
      continue;
    }
    records.push_back(&record);
  }
  return records;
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
  const double reading = is_observed() ? series_.magnetograph->reading_memory(
                                             static_cast<int>(flip_window(k).size()),
                                             timeline_[k].find(*field_[0])->about.shape, corners(k))
                                       : 0;
  return reading + 8.0 * std::min(timeline_.size(), 4) * files(k) * static_cast<double>(corners(k).size());
}

int InputSeries::files(int k) const {
  const SegmentList read = segments(k);
  return static_cast<int>(
      is_observed() ? 3 + read.size() - timeline_[k].among(series_.magnetograph->roles().confidence).size()
                    : read.size());
}

bool InputSeries::has_velocity(int k) const { return parts_.velocity && timeline_[k].has(kVelocity.list()); }

SegmentList InputSeries::segments(int k) const {
  const Record& record = timeline_[k];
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

/// The five records around k, or k alone where its flips are not looked for.
std::vector<int> InputSeries::flip_window(int k) const {
  if (!is_observed() || field_.size() < 3 ||
      !settings_.prep.flips.value_or(timeline_.cadence() <= kSlowestCadenceForFlips))
    return {k};
  const auto before = timeline_.before(k);
  const auto after = timeline_.after(k);
  const auto first = before ? timeline_.before(*before) : std::nullopt;
  const auto last = after ? timeline_.after(*after) : std::nullopt;
  return before && after && first && last ? std::vector{*first, *before, k, *after, *last} : std::vector{k};
}

Task InputSeries::task(std::string name, Time time, int k, const std::string& maker,
                       std::uint64_t settings_hash) const {
  Task task;
  task.name = std::move(name);
  task.time = time;
  task.anchor = &timeline_[k];
  task.recipe = {maker, settings_hash};
  return task;
}

void InputSeries::depend(Task& task, int k) const {
  const Record& record = timeline_[k];
  const std::optional<double> bias = is_observed() ? given_bias(record) : std::nullopt;
  task.sources.push_back({&series_, &record, segments(k), Role::Input, bias.value_or(0)});
  for (const int other : flip_window(k)) task.sources.push_back({&series_, &timeline_[other], field_});
  if (is_observed()) task.uses(kPrep);
  if (is_observed() && series_.magnetograph->follows(settings_.prep.patch)) task.uses(kPatchRotation);
}

void InputSeries::depend_on_br(Task& task, int k) const {
  if (is_observed()) return depend(task, k);
  task.sources.push_back({&series_, &timeline_[k], {field_[0]}});
}

InputRecord InputSeries::prepare(int k) const {
  const std::vector<int> window = flip_window(k);
  std::vector<std::shared_ptr<const ObservedRecord>> records(window.size());
  for (std::size_t n = window.size(); n-- > 0;) {
    const Record& record = timeline_[window[n]];
    records[n] = caches_->observed.get(key(window[n]), [&] {
      log_debug("reading " + label_of(series_, record));
      return series_.magnetograph->read(record, segments(window[n]), settings_.prep.patch, caches_->mappings);
    });
  }
  RecordInfo info = records[records.size() / 2]->info;
  info.number = series_.number;
  const Observation& middle = records[records.size() / 2]->observation;
  const std::string label = label_of(series_, timeline_[k]);

  Unflipped field;
  if (records.size() == 5 && std::all_of(records.begin(), records.end(), [&](auto& other) {
        return same_pixels(other->observation, middle);
      })) {
    field = undo_azimuth_flips({&records[0]->observation, &records[1]->observation, &middle,
                                &records[3]->observation, &records[4]->observation});
    for (const auto& other : records) info.provenance.merge_parents(other->info.provenance);
  }
  info.carried.set("NFLIPS", field.flips, "Pixels whose azimuth was turned back");

  Image doppler;
  if (!middle.doppler.empty()) {
    const auto given = given_bias(timeline_[k]);
    const DopplerBias bias =
        given ? DopplerBias{*given, 0} : estimate_bias(find_inversion_lines(middle).samples);
    if (given) info.carried.set("DOPPBIAS", *given, "[m/s] Convective bias, as given");
    if (!given) note_bias(info, bias, label);
    doppler = corrected_doppler(middle, bias.velocity);
  }

  Remapped remapped = with_file_error(
      path(k), [&] { return remap(middle, field.b.r.empty() ? middle.b : field.b, doppler); });
  if (remapped.hidden > 0)
    log_warning(fmt::format("{}: {} pixels of the patch are off the disc, behind the limb, and are masked",
                            label, remapped.hidden));
  info.bad_pixels = remapped.blank + remapped.hidden;
  info.provenance.steps.push_back(kPrep.provenance(settings_));
  return {std::move(info), std::move(remapped.snapshot)};
}

SharedRecord InputSeries::load(int k) const {
  return caches_->input.get(key(k), [&] {
    log_debug((is_observed() ? "remapping " : "reading ") + label_of(series_, timeline_[k]));
    InputRecord record =
        is_observed() ? prepare(k) : read_input(series_, timeline_[k], segments(k), settings_.read);
    if (const std::int64_t count = count_without_doppler(record.data); count > 0)
      record.info.provenance.warnings.insert(
          fmt::format("region {} at {} has no Doppler data in {} pixels, so only B is used there; get its "
                      "Dopplergram again, or set pdfi.terms=PFI",
                      series_.number, jsoc_time(timeline_[k].time), count));
    report_flaws(label_of(series_, timeline_[k]), record.info);
    return record;
  });
}

SharedRecord InputSeries::load_br(int k) const {
  return caches_->radial.get(key(k), [&] {
    InputRecord record;
    Field<Corner> br;
    if (is_observed()) {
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
