#include "instruments/pixels.hpp"

#include "record/segments.hpp"

namespace poynting {

double unit_factor(const FitsImage& image, const SegmentInfo& segment) {
  const Unit& unit = segment.unit;
  const auto stated = image.header().text("BUNIT");
  if (!unit.dimension || !stated) return 1 / unit.stored;
  const auto size = unit_size(*stated, *unit.dimension);
  if (!size) {
    throw FileError(image.path(),
                    fmt::format("its BUNIT '{}' is not a unit that {} can have; convert it to {}", *stated,
                                segment.name, unit.name));
  }
  // A SHARP's Dopplergram says cm/s, but holds m/s.
  if (&segment == &segments::kSharpDoppler && size == unit_size("cm/s", Dimension::Speed)) return 1;
  return *size / unit_size(unit.name, *unit.dimension).value_or(1) / unit.stored;
}

Image read_values(const FitsImage& image, const SegmentInfo& segment, Window window, int plane) {
  if (image.planes() > 1 && segment.family != Family::Map)
    throw FileError(image.path(), "it is a cube, not an image; save one plane of it");
  const double factor = unit_factor(image, segment);
  Image values = image.read(window, plane);
  if (factor != 1) {
    for (double& value : values) value *= factor;
  }
  return values;
}

void add_parent(Provenance& provenance, const FitsImage& image) {
  provenance.parents[image.path().substr(image.path().rfind('/') + 1)] = image.integrity().datasum;
  if (image.integrity().header_edited)
    provenance.warnings.insert(image.path() +
                               ": its header was changed after its CHECKSUM was made; its data are intact");
}

}  // namespace poynting
