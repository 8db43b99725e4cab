#include "record/writer.hpp"

#include <fmt/format.h>

#include "fits/wcs.hpp"

namespace poynting {

SegmentFile::SegmentFile(RecordSink& sink, std::string name, const Header& header, ImageLayout layout,
                         double factor)
    : sink_(sink), name_(std::move(name)), writer_(sink.begin_file(name_), header, layout), factor_(factor) {
  sink.add_warnings(read_warnings(header));
}

RecordWriter::RecordWriter(RecordSink& sink, const RecordInfo& info, WriteOptions options,
                           const Header& keywords)
    : sink_(sink), frame_(info.frame), options_(std::move(options)), common_(info.header()) {
  common_.merge(keywords);
  if (!options_.command_line.empty()) common_.set("CMDLINE", options_.command_line);
  info.provenance.write(common_);
}

RecordWriter RecordWriter::with(const Header& keywords) const {
  RecordWriter writer = *this;
  writer.common_.merge(keywords);
  return writer;
}

SegmentFile RecordWriter::open(const SegmentInfo& segment, Storage storage, Heights heights) const {
  Header header;
  header.set("EXTNAME", std::string(segment.name));
  header.set("CONTENT", std::string(segment.meaning));
  if (!segment.unit.name.empty()) header.set("BUNIT", std::string(segment.unit.name));
  if (heights.count > 0) header.set("WCSAXES", 3);
  write_wcs(header, frame_, segment.extra, options_.wcs);
  if (heights.count > 0) {
    const bool flat = frame_.geometry() == Geometry::Cartesian;
    header.set("CTYPE3", flat ? "Z" : "HECR", flat ? "Height" : "Distance from the Sun's centre");
    header.set("CUNIT3", "km");
    header.set("CRPIX3", 1.0);
    header.set("CRVAL3", heights.first + (flat ? 0 : frame_.radius()));
    header.set("CDELT3", heights.step);
  }
  header.merge(common_);
  const Shape shape{frame_.cells().rows + segment.extra.rows, frame_.cells().cols + segment.extra.cols};
  return {sink_,
          fmt::format("{}.{}.fits", sink_.record(), segment.name),
          header,
          {shape, heights.count, storage, options_.compression},
          segment.unit.stored};
}

double stored_size(Shape shape, double files, Storage storage) {
  return files * (static_cast<double>(shape.size()) * bytes_of(storage) + 5 * kBlockBytes);
}

}  // namespace poynting
