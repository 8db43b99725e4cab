#pragma once

#include "base/error.hpp"
#include "fits/reader.hpp"
#include "fits/tidy_wcs.hpp"
#include "instruments/input_file.hpp"
#include "record/provenance.hpp"

namespace poynting {

/// The header and the shape that a SegmentImage would have, without reading a pixel.
TidyWcs segment_header(const InputFile& file);

/// The image of a file that is known to be a segment, with its instrument's quirks undone.
/// Every failure is a FileError.
class SegmentImage {
 public:
  explicit SegmentImage(const InputFile& file);

  const std::string& path() const { return image_.path(); }
  const Header& header() const { return map_.header; }
  Shape shape() const { return map_.shape; }
  int planes() const { return image_.planes(); }

  /// In the unit that the science uses. The file becomes a parent in `provenance`.
  Image read(Window window, Provenance& provenance, int plane = 0) const;
  bool has_fill_values() const;
  /// The largest error that storing can have put into values of this size, in that unit.
  double rounding(double magnitude) const;

 private:
  Image converted(Window window, int plane) const;
  /// For a segment of the vector field, of which these values are a window.
  void require_data(const Image& values) const;
  /// What is wrong with a field that is possible in itself.
  void check_field(const Image& values, Provenance& provenance) const;
  /// The same for any observed quantity, by the range that its header states.
  std::optional<std::string> check_scale(const Image& values) const;
  /// For a map of Br: refuses one that cannot be, and warns of one that may not be.
  void weigh_pixels(const Image& values, int plane, Provenance& provenance) const;

  const InputFile& file_;
  FitsImage image_;
  TidyWcs map_;
  double factor_ = 1;
};

void add_parent(Provenance& provenance, const FitsImage& image);

}  // namespace poynting
