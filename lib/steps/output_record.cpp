#include "steps/output_record.hpp"

#include "batch/usable.hpp"
#include "inversion/faraday_step.hpp"
#include "record/names.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

using namespace segments;

const std::map<Term, const ElectricSegments*>& term_segments() {
  static const std::map<Term, const ElectricSegments*> kSegments{
      {Term::Doppler, &kDopplerTerm}, {Term::Flct, &kFlctTerm}, {Term::Ideal, &kIdealTerm}};
  return kSegments;
}

constexpr const char* kDopplerNote =
    "The Doppler term carries over a third of the energy or helicity rate. It takes flows along B and errors "
    "of the "
    "Dopplergram for rising flux. As checks, run again with pdfi.terms=PFI, and with inversion.method=fit";

bool is_large_share(double part, double whole) { return 3 * std::abs(part) > std::abs(whole); }

std::optional<Rates> rates_in(const Header& header, const char* energy_key, const char* helicity_key) {
  const auto energy = header.number(energy_key);
  const auto helicity = header.number(helicity_key);
  return energy && helicity ? std::optional(Rates{*energy, *helicity}) : std::nullopt;
}

std::optional<RateDeviations> deviations_in(const Header& header) {
  const auto whole = rates_in(header, "SRTOTUNC", "HMTOTUNC");
  if (!whole) return {};
  const Rates lasting = rates_in(header, "SRTOTLST", "HMTOTLST").value_or(*whole);
  const Rates shared = rates_in(header, "SRTOTSHR", "HMTOTSHR").value_or(Rates{});
  return RateDeviations{{whole->energy, lasting.energy, shared.energy},
                        {whole->helicity, lasting.helicity, shared.helicity}};
}

void note_deviation(Header& header, const std::string& total, const char* unit, Deviation deviation) {
  header.set(total + "UNC", deviation.whole,
             fmt::format("[{}] Posterior standard deviation of {}", unit, total));
  header.set(total + "LST", deviation.lasting, fmt::format("[{}] Its part that lasts", unit));
  header.set(total + "SHR", deviation.shared, fmt::format("[{}] Its part that neighbours share", unit));
}

}  // namespace

const std::vector<StoredPart>& stored_parts() {
  static const std::vector<StoredPart> kParts{
      {&FluxParts::energy_emergence, &kEnergyEmergence, "SREMTOT"},
      {&FluxParts::energy_shear, &kEnergyShear, "SRSHTOT"},
      {&FluxParts::helicity_emergence, &kHelicityEmergence, "HMEMTOT"},
      {&FluxParts::helicity_shear, &kHelicityShear, "HMSHTOT"},
      {&FluxParts::helicity_theta, &kHelicityTheta, "HMTHTOT"}};
  return kParts;
}

bool obeys_faraday(const RecordInfo& info) { return info.carried.flag("FARADAY").value_or(true); }

void note_method(RecordInfo& info, const InversionOptions& all) {
  const PdfiOptions& options = all.pdfi;
  info.carried.set("BMIN", options.bmin, "[G] Threshold of the mask");
  const bool exact = all.faraday || all.method->finds == Method::Finds::Field;
  const std::string terms = name_of(options.terms).substr(exact ? 0 : 1);
  info.carried.set("INVMETH", std::string(all.method->name), "Method of the inversion");
  info.carried.set("FARADAY", exact, "Whether E is made to obey Faraday's law");
  info.carried.set("PDFITERM", terms.empty() ? "none" : terms, "Terms of E");
  info.carried.set("PDFIRIM", options.boundary == BoundaryField::Zero ? "zero" : "flux-imbalance",
                   "Inductive E along the boundary");
  info.carried.set("PDFIMASK", options.masked_terms == MaskedTerms::All ? "all" : "doppler",
                   "Terms whose input is masked");
}

BoundaryField boundary_in(const RecordInfo& info) {
  return info.carried.text("PDFIRIM") == "zero" ? BoundaryField::Zero : BoundaryField::FluxImbalance;
}

MagneticField inductive_rate(const OutputRecord& record) {
  if (record.stored_rate) return *record.stored_rate;
  const Solution& solution = record.solution;
  const bool everywhere = record.info.carried.text("PDFIMASK") == "doppler";
  const double per_second = 1 / interval_of(record.info);
  const auto rate_of = [&]<class Where>(const Field<Where>& before, const Field<Where>& after,
                                        const Mask<Where>& mask) {
    const auto at = [&, per_second](int j, int i) { return per_second * (after(j, i) - before(j, i)); };
    return everywhere ? make_field<Where>(mask.cells(), at) : make_masked(mask, at);
  };
  MagneticField rate{{rate_of(solution.before.h.lon, solution.after.h.lon, solution.masks.phi_edge),
                      rate_of(solution.before.h.lat, solution.after.h.lat, solution.masks.theta_edge)},
                     rate_of(solution.before.r, solution.after.r, solution.masks.cell)};
  if (boundary_in(record.info) == BoundaryField::Zero)
    rate.r = without_mean(record.info.frame.patch(), std::move(rate.r));
  return rate;
}

MagneticField driven_rate(const OutputRecord& record) {
  MagneticField rate = inductive_rate(record);
  const Header& keywords = record.info.carried;
  if (!record.stored_rate && obeys_faraday(record.info) &&
      keywords.text("INVMETH").value_or("pdfi") != "pdfi" && keywords.text("PDFIMASK") != "doppler")
    rate.r = with_fringe(record.info.frame.patch(), record.solution.e.h, record.solution.masks.cell,
                         std::move(rate.r));
  return rate;
}

SegmentList output_segments(const Record& record) {
  SegmentList list = standard_output();
  SegmentList parts;
  for (const StoredPart& part : stored_parts()) parts.push_back(part.segment);
  for (const SegmentList& optional :
       {parts, kRate.list(), kInductive.h.list(), kDopplerTerm.list(), kFlctTerm.list(), kIdealTerm.list()}) {
    if (record.has(optional)) list = list + optional;
  }
  return list;
}

OutputRecord read_output(RecordReader& reader) {
  OutputRecord record{reader.info(), {}, {}, {}};
  with_file_error(reader.path(), [&] { return interval_of(record.info); });
  if (reader.header().integer("ZBITPIX").value_or(reader.header().integer("BITPIX").value_or(0)) == -32)
    record.info.carried.set("SRCBITS", 32, "It comes from a record in single precision");
  Solution& solution = record.solution;
  solution.before = reader.take(kBefore);
  solution.after = reader.take(kAfter);
  solution.masks = {reader.take_mask(kCornerMask), reader.take_mask(kCellMask), reader.take_mask(kThetaMask),
                    reader.take_mask(kPhiMask)};
  solution.e = reader.take(kElectric);
  solution.inductive_er = reader.take(kInductive.r);
  solution.de_dr = reader.take(kSlope);
  solution.fluxes = {reader.take(kEnergy), reader.take(kHelicity)};
  solution.deviations = deviations_in(reader.header());
  solution.doppler_rates = rates_in(reader.header(), "SRTOTDOP", "HMTOTDOP");
  for (const auto& [term, segments] : term_segments()) {
    if (reader.has(segments->r)) solution.terms[term] = reader.take(*segments);
  }
  if (reader.has(kEnergyEmergence)) {
    FluxParts& parts = solution.parts.emplace();
    for (const StoredPart& part : stored_parts()) parts.*part.map = reader.take(*part.segment);
  }
  if (reader.has(kRate.r)) record.stored_rate = reader.take(kRate);
  if (reader.has(kInductive.h.lon)) record.stored_inductive = reader.take(kInductive.h);
  return record;
}

OutputRecord read_output(const Series& series, const Record& record) {
  RecordReader reader(series, record, output_segments(record));
  reader.require_finite();
  return read_output(reader);
}

Rounding rounding_of(const RecordReader& reader) {
  const double change = reader.rounding(kBefore.list()) + reader.rounding(kAfter.list());
  // A downsampled record has the fine record's errors too, and peaks that averaging has lowered.
  const double margin = reader.has(kRate.r) ? 4 : 1;
  const double stored_rate = reader.has(kRate.r) ? reader.rounding(kRate.list()) : 0;
  return {margin * reader.rounding(kElectric.h.list()), margin * reader.rounding(kInductive.r.list()),
          margin * reader.rounding(kSlope.list()),
          margin * (change / interval_of(reader.info()) + stored_rate)};
}

Metrics totals_of(const OutputRecord& record) {
  const Patch patch = record.info.frame.patch();
  Metrics totals{{"SRTOT", total(patch, record.solution.fluxes.energy)},
                 {"HMTOT", total(patch, record.solution.fluxes.helicity)}};
  for (const StoredPart& part : stored_parts()) {
    if (record.solution.parts) totals[part.keyword] = total(patch, *record.solution.parts.*part.map);
  }
  return totals;
}

RecordWriter write_output(Draft& draft, const OutputRecord& record, const WriteOptions& options,
                          const Header& keywords, const Header& of_energy) {
  const Metrics totals = totals_of(record);
  Header header;
  header.set("SRTOT", totals.at("SRTOT"), "[erg/s] Energy rate");
  header.set("HMTOT", totals.at("HMTOT"), "[Mx2/s] Helicity rate");
  for (const StoredPart& part : stored_parts()) {
    if (record.solution.parts)
      header.set(part.keyword, totals.at(part.keyword), fmt::format("Total of {}", part.segment->name));
  }
  if (const auto& deviations = record.solution.deviations) {
    note_deviation(header, "SRTOT", "erg/s", deviations->energy);
    note_deviation(header, "HMTOT", "Mx2/s", deviations->helicity);
  }
  for (const Figure& figure : record.solution.figures)
    header.set(figure.keyword, figure.value, figure.comment);
  if (const auto& rates = record.solution.doppler_rates) {
    header.set("SRTOTDOP", rates->energy, "[erg/s] Part of SRTOT from the Doppler term");
    header.set("HMTOTDOP", rates->helicity, "[Mx2/s] Part of HMTOT from the Doppler term");
    if (is_large_share(rates->energy, totals.at("SRTOT")) ||
        is_large_share(rates->helicity, totals.at("HMTOT")))
      header.set("DOPPNOTE", kDopplerNote);
  }
  header.merge(keywords);
  RecordWriter writer(draft, record.info, options, header);
  const Solution& solution = record.solution;
  writer.write(kElectric, solution.e);
  writer.write(kInductive.r, solution.inductive_er);
  writer.write(kSlope, solution.de_dr);
  writer.write(kBefore, solution.before);
  writer.write(kAfter, solution.after);
  writer.with(of_energy).write(kEnergy, solution.fluxes.energy);
  writer.write(kHelicity, solution.fluxes.helicity);
  writer.write(kCornerMask, solution.masks.corner);
  writer.write(kInnerMask, interior(solution.masks.corner));
  writer.write(kCellMask, solution.masks.cell);
  writer.write(kThetaMask, solution.masks.theta_edge);
  writer.write(kPhiMask, solution.masks.phi_edge);
  for (const auto& [term, field] : solution.terms) {
    if (term != Term::Inductive) writer.write(*term_segments().at(term), field);
  }
  for (const StoredPart& part : stored_parts()) {
    if (solution.parts) writer.write(*part.segment, *solution.parts.*part.map);
  }
  if (solution.fitted) writer.write(kFittedVelocity, solution.fitted->velocity);
  if (solution.fitted && !solution.fitted->false_doppler.empty()) {
    writer.write(kFalseDoppler, solution.fitted->false_doppler);
    writer.write(kDopplerResidual, solution.fitted->doppler_residual);
  }
  if (record.stored_inductive) writer.write(kInductive.h, *record.stored_inductive);
  if (record.stored_rate) writer.write(kRate, *record.stored_rate);
  return writer;
}

Shape cells_of_output(const Record& record) { return record.find(kEnergy)->about.shape; }

void plan_for_outputs(const PlanInput& input, Plan& plan, Family family, const std::string& maker,
                      const std::function<bool(const Series&, const Record&, Task&)>& finish,
                      bool (*passes_over)(const Record&)) {
  plan.reads = plan.reads + standard_output() + kRate.list() + kInductive.h.list();
  for (const Series* series : series_of(input.catalog, {Family::Output}, plan)) {
    for (const Record& record : series->records) {
      if (passes_over != nullptr && passes_over(record)) continue;
      if (!is_usable(*series, record, standard_output(), plan)) continue;
      ++plan.usable_records;
      Task task;
      task.name = record_name(family, series->number, record.time);
      task.time = record.time;
      task.anchor = &record;
      task.recipe.maker = maker;
      task.sources.push_back({series, &record, output_segments(record)});
      task.bytes = stored_size(cells_of_output(record), 16, input.settings.write.precision);
      task.memory = 8.0 * 50 * static_cast<double>(cells_of_output(record).size());
      if (finish(*series, record, task)) plan.tasks.push_back(std::move(task));
    }
  }
}

}  // namespace poynting
