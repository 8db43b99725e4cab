#pragma once

#include "catalog/catalog.hpp"
#include "grid/vectors.hpp"
#include "record/info.hpp"
#include "settings/settings.hpp"

namespace poynting {

/// Reads segments of one record on a Plate Carree or Cartesian grid, and checks that they agree on it.
/// Values come in the units that the science uses, with rising axes. Every failure is a FileError.
class RecordReader {
 public:
  /// The record has all these segments. The first gives the keywords.
  RecordReader(const Series& series, const Record& record, const SegmentList& segments,
               const ReadOptions& options = {});

  const RecordInfo& info() const { return info_; }
  const Header& header() const { return header_; }
  const std::string& path() const { return path_; }
  bool has(const SegmentInfo& segment) const { return planes_.contains(&segment); }
  /// For results, which never lack a value.
  void require_finite() const;
  /// The largest error that storing can have put into these segments.
  double rounding(const SegmentList& segments) const;

  /// Each segment can be taken once.
  Image take_pixels(const SegmentInfo& segment) { return std::move(planes_.at(&segment).values); }
  template <class Where>
  Field<Where> take(const Segment<Where>& segment) {
    return Field<Where>(take_pixels(segment));
  }
  template <class Where>
  Mask<Where> take_mask(const Segment<Where>& segment) {
    const Field<Where> values = take(segment);
    return make_field<Where, std::uint8_t>(values.cells(), [&](int j, int i) { return values(j, i) > 0; });
  }
  template <class Lon, class Lat>
  Horizontal<Lon, Lat> take(const HorizontalSegments<Lon, Lat>& segments) {
    return {take(segments.lon), take(segments.lat)};
  }
  template <class Lon, class Lat, class Radial>
  Vector<Horizontal<Lon, Lat>, Radial> take(const VectorSegments<Lon, Lat, Radial>& segments) {
    return {take(segments.h), take(segments.r)};
  }

  struct Plane {
    Image values;
    Frame frame;
    Header header;
    Provenance provenance;
    std::string path;
    double absolute_rounding = 0;
    std::optional<double> largest = {};  ///< Its peak, if that was needed.
  };

 private:
  RecordInfo info_;
  Header header_;
  std::string path_;
  std::map<const SegmentInfo*, Plane> planes_;
};

/// What a RecordReader would say of this file's grid and keywords, without reading its pixels.
RecordInfo read_info(const InputFile& file);

}  // namespace poynting
