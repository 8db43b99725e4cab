#include "steps/pair_inverter.hpp"

#include "base/angles.hpp"
#include "base/hash.hpp"
#include "base/statistics.hpp"
#include "record/segments.hpp"
#include "steps/boxes.hpp"
#include "steps/changes.hpp"
#include "steps/record_totals.hpp"
#include "steps/warnings.hpp"

namespace poynting {
namespace {

/// A record has the same noise in every pair that it enters, so that errors of time integrals come out right.
Snapshot noisy(const InputRecord& unpadded_record, const UncertaintySettings& settings, int sample) {
  const RecordInfo& info = unpadded_record.info;
  return with_noise(
      unpadded_record.data, settings.noise,
      Hash().add(settings.seed).add(info.number).add(info.t_rec.microseconds).add(sample).value());
}

std::vector<Condition> inversion_conditions() {
  return {{{"pdfi.iterations", "pdfi.sigma_pil", "pdfi.los_field", "pdfi.doppler_region"},
           "inversion.method is pdfi",
           [](const Settings& settings, const Task& /*task*/) {
             return settings.inversion.method->finds == Method::Finds::Field;
           }},
          {{"pdfi.los_field", "pdfi.doppler_region"},
           "PDFI uses Doppler data",
           [](const Settings& settings, const Task& task) {
             return task.reads_doppler_data() && settings.terms.value_or(Terms{}).doppler;
           }}};
}

Header ensemble_keywords(const Ensemble& ensemble) {
  Header header;
  header.set("SRTOTERR", deviation(ensemble.energy_rates), "[erg/s] Standard deviation of SRTOT");
  header.set("HMTOTERR", deviation(ensemble.helicity_rates), "[Mx2/s] Standard deviation of HMTOT");
  header.set("NSAMPLES", std::ssize(ensemble.energy_rates), "Noisy reruns");
  return header;
}

/// At the patch's centre, where the record knows its line of sight.
void note_view_angle(RecordInfo& info, const Snapshot& before, const Snapshot& after) {
  if (!before.sight || !after.sight) return;
  const Window inside = info.padding.inside(info.frame.cells());
  const Vec3 sight =
      Midpoint{before, after}.sight(inside.row + inside.shape.rows / 2, inside.col + inside.shape.cols / 2);
  if (length(sight) > 0.9)
    info.carried.set("VIEWANG", std::acos(unit(sight).z) / kDegree,
                     "[deg] Of the patch's centre from disc centre");
}

/// The totals of each rerun, as keywords that start with `prefix`.
Header rerun_keywords(const char* prefix, const std::vector<double>& totals) {
  Header header;
  for (std::size_t k = 0; k < totals.size(); ++k) header.set(fmt::format("{}{}", prefix, k + 1), totals[k]);
  return header;
}

/// Returns a writer that has the keywords of both maps of errors.
RecordWriter write_errors(const RecordWriter& writer, const Ensemble& ensemble, const Header& of_areas) {
  writer.write(segments::kElectricError,
               {{ensemble.e_lon.deviation(), ensemble.e_lat.deviation()}, ensemble.e_r.deviation()});
  const RecordWriter of_energy = writer.with(rerun_keywords("SRT", ensemble.energy_rates)).with(of_areas);
  const Header of_helicity = rerun_keywords("HMT", ensemble.helicity_rates);
  of_energy.write(segments::kEnergyError, ensemble.energy.deviation());
  writer.with(of_helicity).write(segments::kHelicityError, ensemble.helicity.deviation());
  return of_energy.with(of_helicity);
}

void warn_of_unmade(Draft& draft, const SegmentList& wanted) {
  for (const SegmentInfo* segment : wanted) {
    if (!draft.has_file(fmt::format("{}.{}.fits", draft.record(), segment->name)))
      draft.add_warnings(
          {fmt::format("output.segments names {}, which these settings do not make; docs/files.md says which "
                       "setting adds it",
                       segment->name)});
  }
}

}  // namespace

const Declaration& inversion_step(const Method& method) {
  static const auto kSteps = [] {
    std::map<const Method*, std::pair<std::string, Declaration>> steps;
    for (const Method* each : methods()) {
      auto& [group, step] = steps[each];
      group = std::string(each->name) + ".";
      step = {{each->name, each->revision},
              "ELECTRIC-FIELD-INVERSION",
              "poynting pdfi",
              {"pdfi.", each->finds == Method::Finds::Field ? "inversion.method" : "inversion.", group},
              55,
              each->finds == Method::Finds::Field ? "" : fmt::format("inversion.method is {}", each->name)};
      step.conditions = inversion_conditions();
    }
    return steps;
  }();
  return kSteps.at(&method).second;
}

Parts parts_for(const Settings& settings, Terms terms) {
  return {true, terms.flct, terms.doppler, settings.uncertainty.samples > 0, true};
}

PairInverter::PairInverter(const Series& series, const Settings& settings, Terms terms,
                           MissingVelocity missing, std::set<std::string> warnings,
                           std::shared_ptr<RecordCaches> caches, std::shared_ptr<SolverCache> solvers,
                           Plan& plan)
    : settings_(settings),
      options_(settings.inversion),
      missing_(missing),
      warnings_(std::move(warnings)),
      source_(series, settings, parts_for(settings, terms), std::move(caches), plan),
      tracking_(source_, settings, TrackingEnds::OneSided),
      solvers_(std::move(solvers)) {
  options_.pdfi.terms = terms;
}

bool PairInverter::lacks_doppler(int k) const {
  return options_.pdfi.terms.doppler && !has_doppler(source_.series(), source_.timeline()[k]);
}

bool PairInverter::is_tracked(int k) const { return options_.pdfi.terms.flct && !source_.has_velocity(k); }

bool PairInverter::lacks_velocity(int k) const {
  return is_tracked(k) && (missing_ == MissingVelocity::Incomplete ||
                           !Tracking(source_, settings_, settings_.tracking_ends).can_track(k));
}

bool PairInverter::uses_tracking(int k) const {
  return is_tracked(k) || (options_.pdfi.terms.flct && settings_.uncertainty.samples > 0);
}

void PairInverter::depend(Task& task, int k) const {
  source_.depend(task, k);
  if (uses_tracking(k)) tracking_.depend(task, k);
}

SharedRecord PairInverter::ready(int k) const {
  return source_.caches().padded.get(source_.key(k), [&] {
    InputRecord record = is_tracked(k) ? tracking_.tracked(k) : *source_.load(k);
    record.data.b_error = nullptr;
    if (settings_.uncertainty.samples == 0) source_.caches().input.forget(source_.key(k));
    return with_context(source_.path(k), [&] { return padded(std::move(record), settings_); });
  });
}

std::pair<SharedRecord, SharedRecord> PairInverter::paired(const SharedRecord& before,
                                                           const SharedRecord& after) const {
  if (share_a_box(*before, *after)) return {before, after};
  auto [first, second] = on_shared_box(*before, *after);
  return {share(padded(std::move(first), settings_)), share(padded(std::move(second), settings_))};
}

std::vector<PlacedArea> PairInverter::areas() const {
  std::vector<Time> times;
  for (int k = 0; !settings_.areas.empty() && k < source_.timeline().size(); ++k)
    times.push_back(source_.timeline()[k].time);
  return place_areas(settings_.areas, times, [&](int k) {
    return *centres_.get(k, [&] { return centre_of(source_.load_br(k)->info); });
  });
}

void PairInverter::noisy_runs(const Inverter& solver, std::array<int, 2> pair, double seconds,
                              const std::function<void(const Solution&)>& take) const {
  InversionOptions options = options_;
  options.pdfi.keep_terms = options.parts = options.keep_fitted = false;
  // A velocity that came with the record changes by as much as the noise changes our own tracking.
  std::array<CornerPair, 2> offsets;
  for (int n = 0; n < 2 && options.pdfi.terms.flct; ++n) {
    offsets[n] = *unpadded(*ready(pair[n])).data.velocity - tracking_.velocity(pair[n]);
  }
  for (int sample = 0; sample < settings_.uncertainty.samples; ++sample) {
    const auto noisy_br = [&](int k) {
      return noisy(unpadded(*source_.load(k)), settings_.uncertainty, sample).b->r;
    };
    std::array<SharedRecord, 2> records;
    for (int n = 0; n < 2; ++n) {
      const SharedRecord clean = ready(pair[n]);
      Snapshot changed{noisy(unpadded(*source_.load(pair[n])), settings_.uncertainty, sample).b, nullptr,
                       nullptr, nullptr, nullptr};
      if (options.pdfi.terms.flct)
        changed.velocity = share(tracking_.velocity(pair[n], noisy_br) + offsets[n]);
      changed = pad(changed, clean->info.padding);
      records[n] = share(InputRecord{
          clean->info, {changed.b, changed.velocity, clean->data.doppler, clean->data.sight, nullptr}});
    }
    const auto [before, after] = paired(records[0], records[1]);
    take(solver.solve(before->data, after->data, seconds, options));
  }
}

Metrics PairInverter::write(Draft& draft, int first, int second) const {
  const std::string both = source_.path(first) + " and " + source_.path(second);
  if (!source_.caches().padded.has(source_.key(first))) {
    for (const int k : {uses_tracking(first) ? tracking_.earliest(first) : first, first, second})
      source_.start_at(k);
  }
  SharedRecord after = ready(second);
  SharedRecord before = ready(first);
  source_.require_no_step(first, second);
  const std::optional<Change> change = change_between(*before, *after);
  std::tie(before, after) = with_context(both, [&] { return paired(before, after); });
  OutputRecord record{between(before->info, after->info), {}, {}, {}};
  const double seconds = with_context(both, [&] { return interval_of(record.info); });
  const Patch patch = record.info.frame.patch();
  const auto solver = with_context(both, [&] {
    require_solvable(patch.cells());
    return solvers_->get(patch, [&] { return Inverter(patch); });
  });
  record.info.provenance.warnings.insert(warnings_.begin(), warnings_.end());
  note_method(record.info, options_);
  note_view_angle(record.info, before->data, after->data);
  Settings used = settings_;
  used.terms = options_.pdfi.terms;
  used.listed_records.clear();
  const Declaration& step = inversion_step(*options_.method);
  // Records of the default method keep the text of earlier versions, so that a report sees one kind of run.
  const Defaults defaults = options_.method == methods()[0] ? Defaults::LeftOut : Defaults::Stated;
  record.info.provenance.steps.push_back(
      step.provenance(settings_json(used, keys_of({&step, &kNoisyRuns}), defaults)));

  std::optional<Ensemble> ensemble;
  const std::vector<PlacedArea> placed = areas();
  for (const PlacedArea& area : std::span(placed).subspan(kStandardAreas)) {
    if (is_empty(area.outline(record.info))) draft.add_warnings({outside_warning(area, record.info)});
  }
  AreaFigures samples;
  if (settings_.uncertainty.samples > 0) {
    noisy_runs(*solver, {first, second}, seconds, [&, &all = ensemble.emplace()](const Solution& sample) {
      all.add(patch, sample);
      add_sample(samples, placed, record.info, sample);
    });
  }
  record.solution =
      with_context(both, [&] { return solver->solve(before->data, after->data, seconds, options_); });
  record.info.provenance.warnings.merge(
      warnings_about(*before, after->info, record.solution, options_.pdfi.bmin));
  if (options_.pdfi.keep_terms) record.stored_inductive = record.solution.terms.at(Term::Inductive).h;
  Header keywords = ensemble ? ensemble_keywords(*ensemble) : Header();
  Metrics metrics = totals_of(record);
  if (change) note_change(*change, keywords, metrics);
  if (const auto cut = settings_.budget.winding_cut())
    record.info.carried.set("WINDBMIN", *cut, "[G] Cut on |Br| for the winding");
  std::optional<FluxMaps> maps;
  if (record.solution.uncertainty || settings_.stored_segments)
    maps.emplace(patch, record.solution, settings_.budget.winding_cut());
  const Header of_areas =
      record.solution.uncertainty
          ? uncertainty_keywords(placed, record.info, *maps, solver->decomposition(), options_.pdfi.boundary)
          : area_keywords(placed, kDeviationsKey, {});
  WriteOptions write = settings_.write;
  write.only = settings_.stored_segments;
  const RecordWriter writer = write_output(draft, record, write, keywords, of_areas);
  const RecordWriter with_errors =
      ensemble ? write_errors(writer, *ensemble, area_keywords(placed, kSamplesKey, samples)) : writer;
  if (settings_.write_velocity) {
    writer.write(segments::kPerpendicular,
                 perpendicular_velocity(record.solution.e, mean(*before->data.b, *after->data.b),
                                        record.solution.masks.corner));
  }
  if (settings_.stored_segments) {
    write_totals(with_errors.with(of_areas), placed, measure_totals(placed, record, *maps));
    warn_of_unmade(draft, *settings_.stored_segments);
  }
  for (const char* key : {"SRTOTERR", "HMTOTERR"}) {
    if (const auto error = keywords.number(key)) metrics[key] = *error;
  }
  if (const auto& deviations = record.solution.deviations)
    metrics.insert({{"SRTOTUNC", deviations->energy.whole}, {"HMTOTUNC", deviations->helicity.whole}});
  return metrics;
}

}  // namespace poynting
