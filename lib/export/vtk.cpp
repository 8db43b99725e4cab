#include "base/angles.hpp"
#include "base/error.hpp"
#include "export/binary_file.hpp"
#include "export/format.hpp"
#include "fits/cube.hpp"
#include "grid/interpolate.hpp"
#include "grid/sphere.hpp"
#include "record/lines.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

using namespace segments;

/// In km from the Sun's centre, with x toward longitude 0 and z north. A Cartesian grid keeps its axes.
Vec3 position_of(const Frame& frame, Place place) {
  if (frame.geometry() == Geometry::Cartesian) return {place.lon, place.lat, place.height};
  return (frame.radius() + place.height) * direction(place.lon * kDegree, place.lat * kDegree);
}

/// VTK's XML, with all arrays in one raw block at the end. Each is declared, and later filled in that order.
class VtkFile {
 public:
  VtkFile(Draft& draft, std::string name) : file_(draft, std::move(name)) {}

  std::string declare(const char* name, const char* type, int components, std::uint64_t bytes) {
    sizes_.push_back(bytes);
    return fmt::format(
        R"(<DataArray Name="{}" type="{}" NumberOfComponents="{}" format="appended" offset="{}"/>)", name,
        type, components, std::exchange(offset_, offset_ + 8 + bytes));
  }
  std::string declare_vectors(const char* name, std::size_t count, Storage storage) {
    return declare(name, storage == Storage::Float32 ? "Float32" : "Float64", 3,
                   3 * count * bytes_of(storage));
  }
  void begin(const char* kind, const std::string& attributes, const std::string& piece) {
    file_.add_text(
        fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"{0}\" version=\"1.0\" "
                    "byte_order=\"LittleEndian\" header_type=\"UInt64\">\n"
                    "<{0}{1}>\n{2}\n</{0}>\n<AppendedData encoding=\"raw\">\n_",
                    kind, attributes, piece));
  }
  BinaryFile& next_array() {
    file_.add(sizes_.at(begun_++));
    return file_;
  }
  template <class Vectors>
  void add_vectors(const Vectors& vectors, Storage storage) {
    if (storage == Storage::Float64) return file_.add_all(vectors);
    std::vector<std::array<float, 3>> single;
    single.reserve(vectors.size());
    for (const Vec3& v : vectors)
      single.push_back({static_cast<float>(v.x), static_cast<float>(v.y), static_cast<float>(v.z)});
    file_.add_all(single);
  }
  void finish() {
    file_.add_text("\n</AppendedData>\n</VTKFile>\n");
    file_.finish();
  }

 private:
  BinaryFile file_;
  std::vector<std::uint64_t> sizes_;
  std::uint64_t offset_ = 0;
  std::size_t begun_ = 0;
};

void write_cube(const ExportSource& source, Draft& draft) {
  const Record& record = *source.records[0];
  const Frame frame = source.load(record, kPhotosphere.r.list()).info.frame;
  const Shape cells = frame.cells();
  const CubeReader radial(*record.find(kFieldCube.r));
  const CubeReader west(*record.find(kFieldCube.h.lon));
  const CubeReader north(*record.find(kFieldCube.h.lat));
  const int layers = radial.hdu().planes - 1;
  const auto thickness = radial.hdu().header.number("CDELT3");
  if (!thickness || radial.hdu().shape != cells || west.hdu().shape != PhiEdge::shape(cells) ||
      north.hdu().shape != ThetaEdge::shape(cells) || west.hdu().planes != layers ||
      north.hdu().planes != layers)
    throw DataError("its cubes do not fit each other; run 'poynting potential --volume' again");

  VtkFile file(draft, source.name + ".vts");
  const std::string extent = fmt::format("\"0 {} 0 {} 0 {}\"", cells.cols, cells.rows, layers);
  const std::string points =
      file.declare_vectors("Points", Corner::shape(cells).size() * (layers + 1), source.precision);
  file.begin(
      "StructuredGrid", " WholeExtent=" + extent,
      fmt::format("<Piece Extent={}>\n<Points>{}</Points>\n<CellData Vectors=\"B\">{}</CellData>\n</Piece>",
                  extent, points, file.declare_vectors("B", cells.size() * layers, source.precision)));
  file.next_array();
  for (int q = 0; q <= layers; ++q) {
    file.add_vectors(make_array<Vec3>(Corner::shape(cells),
                                      [&](int j, int i) {
                                        return position_of(frame, {frame.x(i), frame.y(j), q * *thickness});
                                      }),
                     source.precision);
  }
  file.next_array();
  const auto up = make_array<Vec3>(
      cells, [&](int j, int i) { return direction(frame.x(i + 0.5) * kDegree, frame.y(j + 0.5) * kDegree); });
  Image above = radial.read(0);
  for (int q = 0; q < layers; ++q) {
    const Image below = std::exchange(above, radial.read(q + 1));
    const FaceVector b{Field<PhiEdge>(west.read(q)), Field<ThetaEdge>(north.read(q))};
    file.add_vectors(
        make_array<Vec3>(
            cells,
            [&](int j, int i) {
              const Vec3 local{at_cell(b.lon, j, i), at_cell(b.lat, j, i), 0.5 * (below(j, i) + above(j, i))};
              return frame.geometry() == Geometry::Cartesian ? local : LocalAxes(up(j, i)).from_local(local);
            }),
        source.precision);
  }
  file.finish();
}

void write_lines(const ExportSource& source, Draft& draft) {
  const InputFile& open = *source.records[0]->find(kOpen);
  const Header header = find_image(open).header;
  if (!has_lines(header))
    throw DataError("{} was traced without seeds, so it has no lines; trace again with --seeds", open.path);
  const Frame frame = source.load(*source.records[0], source.segments).info.frame;
  std::vector<Vec3> points;
  std::vector<std::int64_t> order;
  std::vector<std::int64_t> ends;
  std::vector<std::int64_t> seeds;
  const Lines lines = read_lines(open.path, header);
  for (std::size_t seed = 0; seed < lines.size(); ++seed) {
    if (lines[seed].empty()) continue;
    for (const Place& place : lines[seed]) {
      order.push_back(std::ssize(points));
      points.push_back(position_of(frame, place));
    }
    ends.push_back(std::ssize(points));
    seeds.push_back(static_cast<std::int64_t>(seed));
  }
  VtkFile file(draft, source.name + ".vtp");
  const std::array arrays{file.declare_vectors("Points", points.size(), Storage::Float64),
                          file.declare("connectivity", "Int64", 1, 8 * order.size()),
                          file.declare("offsets", "Int64", 1, 8 * ends.size()),
                          file.declare("line", "Int64", 1, 8 * seeds.size())};
  file.begin("PolyData", "",
             fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfVerts=\"0\" NumberOfLines=\"{}\" "
                         "NumberOfStrips=\"0\" NumberOfPolys=\"0\">\n"
                         "<Points>{}</Points>\n<Lines>{}{}</Lines>\n<CellData>{}</CellData>\n</Piece>",
                         points.size(), ends.size(), arrays[0], arrays[1], arrays[2], arrays[3]));
  file.next_array().add_all(points);
  for (const auto* values : {&order, &ends, &seeds}) file.next_array().add_all(*values);
  file.finish();
}

}  // namespace

const Format& vtk_format() {
  static const Format kFormat{
      "vtk",
      1,
      Format::Span::Record,
      {Family::Potential, Family::Trace},
      "the cubes of 'poynting potential --volume', or the lines of 'poynting trace --seeds'",
      [](Family family, const SegmentList& /*present*/) {
        return family == Family::Trace ? kOpen.list() : kPhotosphere.r.list() + kFieldCube.list();
      },
      [](const ExportSource& source, Draft& draft) {
        (source.family == Family::Trace ? write_lines : write_cube)(source, draft);
      }};
  return kFormat;
}

}  // namespace poynting
