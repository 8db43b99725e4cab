#include "record/writer.hpp"

#include <fmt/format.h>

#include "fits/hdu.hpp"
#include "fits/wcs.hpp"

namespace poynting {

namespace {

Header names_of(const SegmentInfo& segment) {
  Header header;
  header.set("EXTNAME", std::string(segment.name));
  header.set("CONTENT", std::string(segment.meaning));
  if (!segment.unit.name.empty()) header.set("BUNIT", std::string(segment.unit.name));
  return header;
}

std::string file_of(const RecordSink& sink, const SegmentInfo& segment) {
  return fmt::format("{}.{}.fits", sink.record(), segment.name);
}

}  // namespace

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

void RecordWriter::write_table(const SegmentInfo& segment, const Image& table) const {
  Header header = names_of(segment);
  header.merge(common_);
  // After a running mean, the list of parents would be half of the file.
  header.erase_if(is_parent_keyword);
  SegmentFile file(sink_, file_of(sink_, segment), header, {table.shape(), 0, Storage::Float64});
  file.add(table);
  file.finish();
}

SegmentFile RecordWriter::open(const SegmentInfo& segment, Storage storage, Heights heights) const {
  Header header = names_of(segment);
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
          file_of(sink_, segment),
          header,
          {shape, heights.count, storage, options_.compression},
          segment.unit.stored};
}

double stored_size(Shape shape, double files, Storage storage) {
  return files * (static_cast<double>(shape.size()) * bytes_of(storage) + 5 * kBlockBytes);
}

}  // namespace poynting
