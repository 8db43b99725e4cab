#include "instruments/segment_image.hpp"

#include "fits/carrington.hpp"
#include "fits/writer.hpp"
#include "instruments/instrument.hpp"
#include "instruments/screening.hpp"
#include "record/names.hpp"

namespace poynting {
namespace {

/// From a file's values to the unit that the science uses for its segment.
double unit_factor(const Header& header, const SegmentInfo& segment) {
  const Unit& unit = segment.unit;
  // Some codes write BUNIT = T without quotes, which makes it a logical.
  const auto stated = header.flag("BUNIT") == true ? "T" : header.text("BUNIT");
  if (!unit.dimension || !stated) return 1 / unit.stored;
  const auto size = unit_size(*stated, *unit.dimension);
  if (!size)
    throw DataError("its BUNIT '{}' is not a unit that {} can have; convert it to {}", *stated, segment.name,
                    unit.name);
  return *size / unit_size(unit.name, *unit.dimension).value_or(1) / unit.stored;
}

}  // namespace

SegmentImage::SegmentImage(const InputFile& file) : file_(file), image_(file.path), header_(image_.header()) {
  const SegmentInfo& segment = *file.about.segment;
  if (planes() > 1 && segment.family != Family::Map)
    throw FileError(path(), "it is a cube, not an image; save one plane of it");
  with_file_error(path(), [&] {
    file.about.instrument->repair(header_, shape(), segment);
    to_carrington(header_);
    factor_ = unit_factor(header_, segment);
  });
}

Image SegmentImage::read(Window window, Provenance& provenance, int plane) const {
  Image values = image_.read(window, plane);
  if (factor_ != 1) {
    for (double& value : values) value *= factor_;
  }
  // What we wrote has been screened, and carries the warnings.
  const bool ours = header_.text("CREATOR") == kCreator && image_.integrity().has_checksum &&
                    !image_.integrity().header_edited;
  if (const auto flaw = ours ? std::nullopt : screen_values(values, *file_.about.segment))
    provenance.warnings.insert(file_name(path()) + ": " + *flaw);
  add_parent(provenance, image_);
  return values;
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
