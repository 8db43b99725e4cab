#include "base/hash.hpp"
#include "fits/wcs.hpp"
#include "instruments/ccd_frame.hpp"
#include "instruments/pointing.hpp"
#include "pipeline/series/input_series.hpp"
#include "pipeline/stages/stages.hpp"
#include "prep/doppler.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

constexpr const char* kDoppcal = "doppcal";
constexpr int kBandRows = 128;

using Images = std::map<const SegmentInfo*, SegmentImage>;

const CcdMagnetograph* ccd_of(const Series& series) {
  return dynamic_cast<const CcdMagnetograph*>(series.magnetograph);
}

/// The bits of the mask that --masks writes.
enum MaskBit : std::uint8_t { kLineOfSight = 1, kNearRadial = 2, kChosen = 4 };

/// Works on one band of rows, so that a full disc is never in memory as real numbers.
std::vector<double> measure_band(const CcdMagnetograph& magnetograph, const Images& images,
                                 const Camera& whole, const Viewpoint& viewpoint, int first_row, Bitmap& mask,
                                 Provenance& provenance) {
  const int end_row = std::min(first_row + kBandRows, mask.rows());
  const int low = std::max(first_row - kInversionLineReach, 0);
  const Window window{low, 0, {std::min(end_row + kInversionLineReach, mask.rows()) - low, mask.cols()}};
  const Camera camera = whole.within(window);
  Observation band{{}, viewpoint, share(ccd_mapping(camera, {}, window.shape)), camera, {}, {}, {}, {}};
  const SegmentImage& first = images.at(magnetograph.roles().field[0]);
  magnetograph.fill(band, camera, [&](const SegmentInfo& segment) {
    return images.contains(&segment)
               ? magnetograph.read_aligned(images.at(&segment), first, window, provenance)
               : Image();
  });
  InversionLines lines = find_inversion_lines(band);
  for (int j = 0; j < window.shape.rows; ++j) {
    if (low + j < first_row || low + j >= end_row) {
      std::fill_n(lines.chosen.row(j), mask.cols(), 0);
      continue;
    }
    for (int i = 0; i < mask.cols(); ++i)
      mask(low + j, i) = kLineOfSight * lines.line_of_sight(j, i) + kNearRadial * lines.near_radial(j, i) +
                         kChosen * lines.chosen(j, i);
  }
  return bias_samples(band, lines.chosen);
}

void write_mask(Draft& draft, const Bitmap& mask, const Header& source, const RecordInfo& info) {
  Header header;
  header.set("EXTNAME", "pilmask");
  header.set("CONTENT", "Bits: 1 line-of-sight PIL, 2 near a radial PIL, 4 used");
  header.set("CTYPE1", "HPLN-TAN");
  header.set("CTYPE2", "HPLT-TAN");
  for (const char* key : {"CUNIT1", "CUNIT2"}) header.set(key, source.text(key).value_or("arcsec"));
  for (const char* key : {"CRPIX1", "CRPIX2", "CRVAL1", "CRVAL2", "CDELT1", "CDELT2", "CROTA2", "RSUN_REF"}) {
    if (const auto value = source.number(key)) header.set(key, *value);
  }
  header.merge(info.header());
  info.provenance.write(header);
  SegmentFile file(draft, draft.record() + ".pilmask.fits", header,
                   {mask.shape(), 0, Storage::Byte, Compression::Lossless});
  file.add(mask);
  file.finish();
}

Metrics measure(Draft& draft, const Series& series, const Record& record, const SegmentList& segments,
                PilMasks masks, std::optional<double> ccd_angle) {
  Images images;
  for (const SegmentInfo* segment : segments) images.emplace(segment, *record.find(*segment));
  const SegmentImage& first = images.at(segments[0]);
  RecordInfo info = observed_info(record, first);
  info.number = series.number;
  const Observer observer = with_file_error(first.path(), [&] { return observer_in(first.header(), true); });
  const Viewpoint viewpoint(observer, observer.lon, solar_radius(first.header()));
  const Camera camera(
      with_file_error(first.path(), [&] { return pointing_in(first.header(), ccd_angle, info.provenance); }),
      viewpoint);

  Bitmap mask(first.shape());
  std::vector<std::vector<double>> bands(divide_up(mask.rows(), kBandRows));
  std::vector<Provenance> parents(bands.size());
  parallel_for(static_cast<int>(bands.size()), [&](int band) {
    bands[band] =
        measure_band(*ccd_of(series), images, camera, viewpoint, band * kBandRows, mask, parents[band]);
  });
  for (const Provenance& parent : parents) info.provenance.merge_parents(parent);
  draft.add_warnings(info.provenance.warnings);
  report_flaws(label_of(series, record), info);
  std::vector<double> samples;
  for (const auto& band : bands) samples.insert(samples.end(), band.begin(), band.end());
  const DopplerBias bias = estimate_bias(std::move(samples));
  note_bias(info, bias, label_of(series, record));
  info.provenance.steps.push_back({"CALIBRATION", "poynting doppcal", "{}"});
  if (masks == PilMasks::Write) write_mask(draft, mask, first.header(), info);
  return {{"DOPPBIAS", bias.velocity}, {"DOPPNPIX", bias.pixels}, {"microseconds", record.time.microseconds}};
}

/// Of every record that the folder has a receipt for, so that the table outlives its input and spans all
/// shards.
std::string table_of(const OutputFolder& folder, const std::string& prefix) {
  std::map<Time, std::string> rows;
  for (const std::string& name : committed_records(folder)) {
    auto receipt =
        name.starts_with(prefix) && name.ends_with("_TAI") ? read_receipt(folder, name) : std::nullopt;
    if (!receipt) continue;
    Metrics& metrics = receipt->metrics;
    rows[Time{std::llround(metrics["microseconds"])}] =
        fmt::format("{},{:.0f}", metrics["DOPPNPIX"] > 0 ? fmt::format("{:.3f}", metrics["DOPPBIAS"]) : "",
                    metrics["DOPPNPIX"]);
  }
  std::string table = "T_REC,DOPPBIAS,DOPPNPIX\n";
  for (const auto& [time, row] : rows) table += fmt::format("{},{}\n", jsoc_time(time), row);
  return table;
}

std::string prefix_of(const Series& series) {
  return series.harp == 0 ? "doppcal.disc." : fmt::format("doppcal.{}.", series.number);
}

Task table_task(const Series& series, const std::string& output) {
  Task task;
  task.name = series.harp == 0 ? "doppcal" : fmt::format("doppcal.{}", series.number);
  task.recipe = {kDoppcal, Hash().add(table_of(OutputFolder(output), prefix_of(series))).value()};
  task.write = [output, prefix = prefix_of(series)](Draft& draft) {
    draft.add_file(draft.record() + ".csv", table_of(OutputFolder(output), prefix));
    return Metrics{};
  };
  return task;
}

}  // namespace

Stage doppcal_stage(PilMasks masks, const std::string& output) {
  const auto plan = [masks, output](const PlanInput& input, Plan& plan) {
    note_reads(plan, {Family::Observed}, {.errors = false});
    const std::optional<double> ccd_angle = input.settings.prep.patch.ccd_angle;
    std::vector<const Series*> found;
    for (const Series& series : input.catalog.series) {
      if (ccd_of(series) != nullptr) found.push_back(&series);
    }
    for (const Series* series : found) {
      const SegmentRoles roles = series->magnetograph->roles();
      for (const Record& record : series->records) {
        if (!is_usable(*series, record, roles.field + roles.doppler, plan)) continue;
        const SegmentList segments = roles.field + roles.doppler + record.among(roles.confidence);
        const Shape shape = record.find(*segments[0])->about.shape;
        Task task;
        task.name = prefix_of(*series) + file_name_time(record.time);
        task.time = record.time;
        task.anchor = &record;
        task.recipe = {kDoppcal, ccd_angle ? Hash().add(std::to_string(*ccd_angle)).value() : 0,
                       masks == PilMasks::Write ? 1U : 0U};
        task.recipe.uses(algorithms::kDopplerBias);
        task.sources.push_back({series, &record, segments});
        task.bytes = masks == PilMasks::Write ? stored_size(shape, 1, Storage::Byte) : 0;
        task.memory = 20.0 * static_cast<double>(shape.size()) + 8.0 * 16 * kBandRows * shape.cols;
        task.write = [series, &record, segments, masks, ccd_angle](Draft& draft) {
          return measure(draft, *series, record, segments, masks, ccd_angle);
        };
        plan.tasks.push_back(std::move(task));
        ++plan.usable_records;
      }
    }
    plan.conclude = [found, output](const std::vector<Result>& results) {
      std::vector<Task> tables;
      for (const Series* series : found) {
        const auto is_its = [&](const Result& result) {
          return result.status != Status::Failed && result.name.starts_with(prefix_of(*series));
        };
        if (std::any_of(results.begin(), results.end(), is_its))
          tables.push_back(table_task(*series, output));
      }
      return tables;
    };
  };
  return {kDoppcal, "CCD-frame records (field, inclination, azimuth, disambig and vlos_mag)", plan};
}

}  // namespace poynting
