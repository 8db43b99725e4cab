#include "steps/doppcal.hpp"

#include "fits/wcs.hpp"
#include "instruments/pointing.hpp"
#include "prep/doppler.hpp"

namespace poynting {
namespace {

using Images = std::map<const SegmentInfo*, SegmentImage>;

/// The bits of the mask that --masks writes.
enum MaskBit : std::uint8_t { kLineOfSight = 1, kNearRadial = 2, kChosen = 4 };

/// Works on one band of rows, so that a full disc is never in memory as real numbers. The mask may be empty.
std::vector<double> measure_band(const CcdMagnetograph& magnetograph, const Images& images,
                                 const Camera& whole, const Viewpoint& viewpoint, int first_row, Bitmap& mask,
                                 Provenance& provenance) {
  const Shape shape = images.at(magnetograph.roles().field[0]).shape();
  const int end_row = std::min(first_row + kBandRows, shape.rows);
  const int low = std::max(first_row - kInversionLineReach, 0);
  const Window window{low, 0, {std::min(end_row + kInversionLineReach, shape.rows) - low, shape.cols}};
  const SegmentImage& first = images.at(magnetograph.roles().field[0]);
  const auto pixels = [&](const SegmentInfo& segment) {
    return images.contains(&segment)
               ? magnetograph.read_aligned(images.at(&segment), first, window, provenance)
               : Image();
  };
  const CcdField field = magnetograph.field_of(pixels, images.at(&ccd::kAzimuth).path());
  const Image doppler = pixels(ccd::kDoppler);
  InversionLines lines = find_inversion_lines(
      whole.within(window), viewpoint, field, doppler, pixels(ccd::kConfidence), first_row - low,
      end_row - low, mask.empty() ? LineSearch::NearStrongField : LineSearch::Everywhere);
  for (int j = first_row - low; !mask.empty() && j < end_row - low; ++j) {
    for (int i = 0; i < mask.cols(); ++i)
      mask(low + j, i) = kLineOfSight * lines.line_of_sight(j, i) + kNearRadial * lines.near_radial(j, i) +
                         kChosen * lines.chosen(j, i);
  }
  return std::move(lines.samples);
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

}  // namespace

const CcdMagnetograph* ccd_of(const Series& series) {
  return dynamic_cast<const CcdMagnetograph*>(series.magnetograph);
}

Metrics measure_bias(Draft& draft, const Series& series, const Record& record, const SegmentList& segments,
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

  Bitmap mask(masks == PilMasks::Write ? first.shape() : Shape{});
  std::vector<std::vector<double>> bands(divide_up(first.shape().rows, kBandRows));
  std::vector<Provenance> parents(bands.size());
  parallel_for(static_cast<int>(bands.size()), [&](int band) {
    bands[band] =
        measure_band(*ccd_of(series), images, camera, viewpoint, band * kBandRows, mask, parents[band]);
  });
  for (const Provenance& parent : parents) info.provenance.merge_parents(parent);
  report_flaws(series, record, info);
  draft.add_warnings(info.provenance.warnings);
  std::vector<double> samples;
  for (const auto& band : bands) samples.insert(samples.end(), band.begin(), band.end());
  const DopplerBias bias = estimate_bias(std::move(samples));
  note_bias(info, bias, label_of(series, record));
  info.provenance.steps.push_back(kDopplerBias.provenance("{}"));
  if (masks == PilMasks::Write) write_mask(draft, mask, first.header(), info);
  return {{"DOPPBIAS", bias.velocity}, {"DOPPNPIX", bias.pixels}, {"microseconds", record.time.microseconds}};
}

}  // namespace poynting
