#include "instruments/segment_image.hpp"

#include "base/text.hpp"
#include "fits/carrington.hpp"
#include "fits/writer.hpp"
#include "instruments/instrument.hpp"
#include "instruments/jsoc_names.hpp"
#include "instruments/quantity.hpp"
#include "instruments/screening.hpp"
#include "instruments/stale_header.hpp"
#include "record/names.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

/// From a file's values to the unit that the science uses for its segment.
double unit_factor(const Header& header, const SegmentInfo& segment) {
  const Unit& unit = segment.unit;
  const auto stated = stated_unit(header);
  if (!unit.dimension || !stated) return 1 / unit.stored;
  const auto size = unit_size(*stated, *unit.dimension);
  if (!size)
    throw DataError("its BUNIT '{}' is not a unit that {} can have; convert it to {}", *stated, segment.name,
                    unit.name);
  return *size / unit_size(unit.name, *unit.dimension).value_or(1) / unit.stored;
}

void repair(const InputFile& file, TidyWcs& map) {
  restore_tai(map.header, lower_case(fits_stem(file.path)));
  file.about.instrument->repair(map, *file.about.segment);
  to_carrington(map.header);
}

}  // namespace

TidyWcs segment_header(const InputFile& file) {
  const ImageHdu hdu = find_image(file);
  return with_file_error(file.path, [&] {
    TidyWcs map(hdu.header, hdu.shape);
    repair(file, map);
    return map;
  });
}

SegmentImage::SegmentImage(const InputFile& file)
    : file_(file),
      image_(file),
      map_(with_file_error(file.path, [&] { return TidyWcs(image_.header(), image_.shape()); })) {
  const SegmentInfo& segment = *file.about.segment;
  const bool has_height = unit_size(header().text("CUNIT3").value_or(""), Dimension::Length) ||
                          lower_case(header().text("CTYPE3").value_or("")) == "z";
  if (planes() > 1 &&
      (segment.family != Family::Map || (has_height && file.about.evidence != Evidence::Given)))
    throw FileError(path(), "it is a cube, not an image; save the plane of the photosphere", Fault::Passing);
  with_file_error(path(), [&] {
    repair(file, map_);
    if (!file.about.instrument->has_plain_latitudes() && is_ambiguous_plate_carree(header(), shape()))
      map_.warnings.insert(
          "its CRVAL2 is not 0, so its CAR grid can be read in two ways; latitude is taken to rise evenly "
          "with the row. "
          "If that is right, set CRVAL2 to 0 and move CRPIX2. If the grid is oblique, as the FITS standard "
          "says, add WCSAXES = 2");
    factor_ = unit_factor(header(), segment);
  });
}

Image SegmentImage::converted(Window window, int plane) const {
  Image values = image_.read(
      map_.transposed ? Window{window.col, window.row, {window.shape.cols, window.shape.rows}} : window,
      plane);
  if (map_.transposed) values = make_array(window.shape, [&](int j, int i) { return values(i, j); });
  if (factor_ != 1) {
    for (double& value : values) value *= factor_;
  }
  return values;
}

bool SegmentImage::has_fill_values() const {
  Image values = converted({0, 0, shape()}, 0);
  const auto flaw = screen_values(values, *file_.about.segment);
  return flaw && flaw->kind == Flaw::Kind::FillValues;
}

Image SegmentImage::read(Window window, Provenance& provenance, int plane) const {
  Image values = converted(window, plane);
  const SegmentInfo& segment = *file_.about.segment;
  const bool ours = header().text("CREATOR") == kCreator && image_.integrity().has_checksum &&
                    !image_.integrity().header_edited;
  // Our own files can be edited too. But one that has warnings already names what it took from its source,
  // and FLCT can find any speed in noise, so there only a value that a person would type is a flaw.
  const bool explained = ours && (header().has("WARN1") || lists(segments::kVelocity.list(), segment));
  const bool screened = segment.largest != 0 && (!explained || looks_typed(peak_of_numbers(values)));
  if (const auto flaw = screened ? screen_values(values, segment) : std::nullopt)
    provenance.warnings.insert(file_name(path()) + ": " + flaw->message);
  else if (const auto rescaled = ours ? std::nullopt : check_scale(values))
    provenance.warnings.insert(file_name(path()) + ": " + *rescaled);
  else if (!ours)
    check_field(values, provenance);
  require_data(values);
  for (const std::string& warning : map_.warnings)
    provenance.warnings.insert(file_name(path()) + ": " + warning);
  weigh_pixels(values, plane, provenance);
  add_parent(provenance, image_);
  return values;
}

void SegmentImage::require_data(const Image& values) const {
  const SegmentInfo& segment = *file_.about.segment;
  const bool of_field = segment.largest == segments::kStrongestField ||
                        (segment.largest != 0 && segment.unit.dimension == Dimension::Angle);
  const auto is_blank = [](const Image& image) {
    return std::all_of(image.begin(), image.end(), [](double value) { return std::isnan(value); });
  };
  if (is_snapshot(segment.family) && of_field && is_blank(values) &&
      (values.shape() == shape() || is_blank(converted({0, 0, shape()}, 0))))
    throw FileError(path(),
                    "it is blank: none of its pixels has data, so its record is a gap; get the file again if "
                    "it should have some",
                    Fault::Blank);
}

std::optional<std::string> SegmentImage::check_scale(const Image& values) const {
  const SegmentInfo& segment = *file_.about.segment;
  if (segment.largest == 0 || planes() > 1 || !header().number("DATAMAX")) return {};
  if (values.shape() == shape()) return was_rescaled(values, header(), factor_);
  if (!may_be_rescaled(peak_of_numbers(values), header(), factor_)) return {};
  return was_rescaled(converted({0, 0, shape()}, 0), header(), factor_);
}

void SegmentImage::check_field(const Image& values, Provenance& provenance) const {
  const SegmentInfo& segment = *file_.about.segment;
  if (segment.largest != segments::kStrongestField || file_.about.flat) return;
  // An input record has zeros where it has no data, and says so in other segments.
  const bool may_be_zero = segment.family != Family::Observed && segment.family != Family::Map;
  for (const auto& warning :
       {past_stated_range(values, header(), factor_), may_be_zero ? std::nullopt : zero_blocks(values)}) {
    if (warning) provenance.warnings.insert(file_name(path()) + ": " + *warning);
  }
}

void SegmentImage::weigh_pixels(const Image& values, int plane, Provenance& provenance) const {
  const Description& about = file_.about;
  if (about.segment != about.as_lone_map || about.evidence == Evidence::Given) return;
  const bool whole_sun = projection_of(header(), shape()) == Projection::SineLatitude;
  if ((whole_sun || about.evidence == Evidence::Unstated) && looks_like_counts(values)) {
    throw FileError(
        path(),
        fmt::format(
            "its values are all counts or classes; give a map of Br, or if this is one, say so with {}",
            kSayItIsBr),
        Fault::Passing);
  }
  if (about.evidence == Evidence::Unstated) {
    provenance.warnings.insert(
        fmt::format("{}: it is read as Br, though neither its name nor its header makes that certain; if it "
                    "is, say so with {}",
                    file_name(path()), kSayItIsBr));
  }
  if (planes() > 1 && !about.instrument->has_realisations())
    provenance.warnings.insert(
        fmt::format("{}: it is a cube, and only plane {} of it is read; maps.realisation chooses another",
                    file_name(path()), plane));
}

double SegmentImage::rounding(double magnitude) const {
  return factor_ * image_.rounding(magnitude / factor_);
}

void add_parent(Provenance& provenance, const FitsImage& image) {
  provenance.parents[file_name(image.path())] = image.integrity().datasum;
  if (image.integrity().header_edited)
    provenance.remarks.insert(
        image.path() + ": it was edited or saved again after its CHECKSUM was made, so it cannot be checked");
}

}  // namespace poynting
