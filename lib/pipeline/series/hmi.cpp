#include "pipeline/series/hmi.hpp"

#include "fits/wcs.hpp"
#include "instruments/pixels.hpp"
#include "pipeline/batch/log.hpp"
#include "pipeline/series/hmi_keywords.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

using namespace segments;

/// Reads one window of each segment, whose geometry must be that of the first.
class WindowReader {
 public:
  WindowReader(const Record& record, const SegmentList& segments, const FitsImage& first, Window window,
               Provenance& provenance) {
    std::vector<Image> images(segments.size());
    std::vector<Provenance> parents(segments.size());
    parallel_for(static_cast<int>(segments.size()), [&](int k) {
      const auto read = [&](const FitsImage& image) {
        require_same_geometry(image, first);
        add_parent(parents[k], image);
        return read_values(image, *segments[k], window);
      };
      images[k] = k == 0 ? read(first) : read(FitsImage(record.find(*segments[k])->path));
    });
    for (std::size_t k = 0; k < segments.size(); ++k) {
      provenance.merge_parents(parents[k]);
      images_[segments[k]] = std::move(images[k]);
    }
  }

  Image take(const SegmentInfo& segment) { return std::move(images_[&segment]); }

 private:
  std::map<const SegmentInfo*, Image> images_;
};

bool lists(const SegmentList& segments, const SegmentInfo& segment) {
  return std::find(segments.begin(), segments.end(), &segment) != segments.end();
}

Observation observe_cea(const Record& record, const SegmentList& segments, const FitsImage& first,
                        MappingCache& mappings, Provenance& provenance) {
  const GridAxes axes = grid_axes(first.header(), first.shape());
  const CeaImage image{first.shape(), {axes.x.crpix, 0, axes.x.cdelt}, axes.y};
  const Frame frame = covering_frame(image, axes.x.crval, solar_radius(first.header()));
  const Viewpoint viewpoint = viewpoint_of(first.header(), frame, lists(segments, kSharpDoppler));
  WindowReader reader(record, segments, first, {0, 0, first.shape()}, provenance);
  const auto pixels = [&](const SegmentInfo& segment) { return oriented(reader.take(segment), axes); };
  PixelVector b{pixels(kSharpBp), pixels(kSharpBt), pixels(kSharpBr)};
  for (double& value : b.lat) value = -value;
  if (b.lon.empty()) b.lon = b.lat = Image(image.shape, 0);
  return {frame,
          viewpoint,
          mappings.get(image, [&] { return cea_mapping(image, frame); }),
          std::nullopt,
          std::move(b),
          {pixels(kSharpBpError), pixels(kSharpBtError), pixels(kSharpBrError)},
          pixels(kSharpDoppler),
          pixels(kSharpConfidence)};
}

Observation observe_ccd(const Record& record, const SegmentList& segments, const FitsImage& first,
                        const PrepSettings& settings, RecordInfo& info) {
  const Frame frame = ccd_frame(first.header(), info.t_obs, settings);
  const Viewpoint viewpoint = viewpoint_of(first.header(), frame, lists(segments, kCcdDoppler));
  const Camera whole(pointing_in(first.header()), viewpoint);
  Array<Vec3> corners = corner_directions(frame);
  const Window window = window_for(whole, corners, first.shape());
  if (window.shape.size() == 0) {
    throw DataError(
        "the patch at longitude {:.1f} is wholly behind the limb, or off the image; check prep.centre, or "
        "leave this time out with --from and --to",
        frame.x(0.5 * frame.cells().cols));
  }
  const Camera camera = whole.within(window);
  Observation observation{
      frame, viewpoint, share(ccd_mapping(camera, std::move(corners), window.shape)), camera, {}, {}, {}, {}};
  WindowReader reader(record, segments, first, window, info.provenance);
  fill_from_ccd(observation, camera, [&](const SegmentInfo& segment) { return reader.take(segment); });
  return observation;
}

}  // namespace

void require_same_geometry(const FitsImage& image, const FitsImage& first) {
  const auto differs = [&](const char* key) {
    const double value = first.header().number(key).value_or(0);
    const double gap = image.header().number(key).value_or(0) - value;
    return std::abs(std::string_view(key) == "CRVAL1" ? std::remainder(gap, 360) : gap) >
           1e-4 + 1e-6 * std::abs(value);
  };
  const std::array keys{"CRPIX1", "CRPIX2", "CRVAL1", "CRVAL2", "CDELT1", "CDELT2", "CROTA2"};
  if (image.shape() == first.shape() && std::none_of(keys.begin(), keys.end(), differs)) return;
  throw FileError(image.path(),
                  fmt::format("its shape ({} x {}) or coordinates differ from those of {} ({} x {}); "
                              "download both again from one series",
                              image.shape().cols, image.shape().rows, first.path(), first.shape().cols,
                              first.shape().rows),
                  Fault::Passing);
}

HmiSegments hmi_segments(const Series& series) {
  if (series.family == Family::SharpCea) {
    return {{&kSharpBr, &kSharpBp, &kSharpBt},
            {&kSharpDoppler},
            {&kSharpConfidence},
            {&kSharpBrError, &kSharpBpError, &kSharpBtError}};
  }
  // A cut-out's azimuth is already disambiguated.
  const SegmentList bits = series.harp == 0 ? SegmentList{&kDisambig} : SegmentList{};
  return {SegmentList{&kStrength, &kInclination, &kAzimuth} + bits,
          {&kCcdDoppler},
          {&kCcdConfidence},
          {&kStrengthError, &kInclinationError, &kAzimuthError}};
}

void note_bias(RecordInfo& info, DopplerBias bias, const std::string& label) {
  if (bias.pixels < kFewestBiasPixels) {
    log_warning(
        fmt::format("{}: its Doppler bias rests on only {} pixels, which is too few; give prep.doppler_bias "
                    "or prep.bias_table",
                    label, bias.pixels));
  }
  info.carried.set("DOPPBIAS", bias.velocity, "[m/s] Convective bias");
  info.carried.set("DOPPNPIX", bias.pixels, "Pixels that it was measured on");
}

void fill_from_ccd(Observation& observation, const Camera& camera, const PixelSource& pixels) {
  CcdField field{pixels(kStrength), pixels(kInclination), pixels(kAzimuth)};
  if (const Image bits = pixels(kDisambig); !bits.empty()) disambiguate(field.azimuth, bits);
  observation.b = heliographic_field(camera, *observation.mapping, field);
  const CcdField errors{pixels(kStrengthError), pixels(kInclinationError), pixels(kAzimuthError)};
  if (!errors.strength.empty())
    observation.b_error = heliographic_errors(camera, *observation.mapping, field, errors);
  observation.doppler = pixels(kCcdDoppler);
  observation.confidence = pixels(kCcdConfidence);
}

RecordInfo hmi_info(const Series& series, const Record& record, const FitsImage& image) {
  RecordInfo info;
  info.number = series.number;
  info.t_rec = record.time;
  info.quality = record.quality();
  info.read(image.path(), image.header());
  info.padding = {};
  return info;
}

HmiRecord read_hmi(const Series& series, const Record& record, const SegmentList& segments,
                   const PrepSettings& settings, MappingCache& mappings) {
  const FitsImage first(record.find(*segments.at(0))->path);
  RecordInfo info = hmi_info(series, record, first);
  Observation observation = with_file_error(first.path(), [&] {
    return series.family == Family::SharpCea ? observe_cea(record, segments, first, mappings, info.provenance)
                                             : observe_ccd(record, segments, first, settings, info);
  });
  info.frame = observation.frame;
  return {std::move(info), std::move(observation)};
}

}  // namespace poynting
