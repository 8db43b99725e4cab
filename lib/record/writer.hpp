#pragma once

#include "fits/writer.hpp"
#include "grid/vectors.hpp"
#include "record/info.hpp"
#include "record/segment.hpp"
#include "record/sink.hpp"

namespace poynting {

struct WriteOptions {
  Storage precision = Storage::Float32;
  Compression compression = Compression::None;
  WcsStyle wcs = WcsStyle::Standard;
  std::string command_line;              ///< Without the paths and options that leave the result as it is.
  std::optional<SegmentList> only = {};  ///< If given, the other maps are not written.
};

/// The heights of a cube's layers above the photosphere, in km.
struct Heights {
  int count = 0;
  double first = 0;
  double step = 0;
};

/// One segment's file while it is written.
class SegmentFile {
 public:
  SegmentFile(RecordSink& sink, std::string name, const Header& header, ImageLayout layout,
              double factor = 1);
  void add(const Image& layer) { writer_.write(layer, factor_); }
  void add(const Bitmap& layer) { writer_.write(layer); }
  void finish() { sink_.end_file(name_, writer_.finish()); }

 private:
  RecordSink& sink_;
  std::string name_;
  ImageWriter writer_;
  double factor_;
};

/// Writes the segments of one record, from the units that the science uses.
class RecordWriter {
 public:
  /// `keywords` go into every segment, after those of `info`.
  RecordWriter(RecordSink& sink, const RecordInfo& info, WriteOptions options, const Header& keywords = {});

  template <class Where, class T>
  void write(const Segment<Where>& segment, const Field<Where, T>& field) const {
    if (options_.only && !lists(*options_.only, segment)) return;
    SegmentFile file = open(segment, std::is_same_v<T, double> ? options_.precision : Storage::Byte, {});
    file.add(field);
    file.finish();
  }
  template <class Lon, class Lat>
  void write(const HorizontalSegments<Lon, Lat>& segments, const Horizontal<Lon, Lat>& field) const {
    write(segments.lon, field.lon);
    write(segments.lat, field.lat);
  }
  template <class Lon, class Lat, class Radial>
  void write(const VectorSegments<Lon, Lat, Radial>& segments,
             const Vector<Horizontal<Lon, Lat>, Radial>& field) const {
    write(segments.h, field.h);
    write(segments.r, field.r);
  }
  /// Numbers that are no map, so they have no coordinates. They are always stored in double precision.
  void write_table(const SegmentInfo& segment, const Image& table) const;
  /// A writer that adds these keywords too.
  RecordWriter with(const Header& keywords) const;
  SegmentFile open_cube(const SegmentInfo& segment, Heights heights) const {
    return open(segment, options_.precision, heights);
  }

 private:
  SegmentFile open(const SegmentInfo& segment, Storage storage, Heights heights) const;

  RecordSink& sink_;
  Frame frame_;
  WriteOptions options_;
  Header common_;
};

/// The size of so many uncompressed files of this shape.
double stored_size(Shape shape, double files, Storage storage);

}  // namespace poynting
