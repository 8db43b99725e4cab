#include <netcdf.h>

#include <cerrno>
#include <cstdlib>
#include <filesystem>

#include "base/angles.hpp"
#include "base/error.hpp"
#include "base/late_library.hpp"
#include "base/version.hpp"
#include "export/format.hpp"
#include "export/hdf5_lock.hpp"
#include "fits/reader.hpp"
#include "fits/tidy_wcs.hpp"
#include "fits/wcs.hpp"
#include "record/segments.hpp"

namespace poynting {

POYNTING_LATE(POYNTING_NETCDF, nc_close);
POYNTING_LATE(POYNTING_NETCDF, nc_create);
POYNTING_LATE(POYNTING_NETCDF, nc_def_dim);
POYNTING_LATE(POYNTING_NETCDF, nc_def_var);
POYNTING_LATE(POYNTING_NETCDF, nc_put_att_text);
POYNTING_LATE(POYNTING_NETCDF, nc_put_vara_double);
POYNTING_LATE(POYNTING_NETCDF, nc_set_fill);
POYNTING_LATE(POYNTING_NETCDF, nc_strerror);

namespace {

using namespace segments;

/// As UDUNITS spells it, whose G and Mx are not the gauss and the maxwell.
std::string cf_unit(const std::string& unit) {
  if (unit_size(unit, Dimension::Field) == 1) return "gauss";
  const std::map<std::string, std::string> names{{"G", "gauss"}, {"Mx", "maxwell"}, {"deg", "degree"}};
  std::string text;
  std::string word;
  for (const char c : unit + ' ') {
    if (std::isalpha(static_cast<unsigned char>(c)) != 0) {
      word += c;
    } else {
      text += (names.contains(word) ? names.at(word) : word) + c;
      word.clear();
    }
  }
  text.pop_back();
  return text;
}

/// CF's calendar has no leap seconds, so this is what a UTC clock shows, as seconds since 2000.
double utc_clock_seconds(Time time) {
  const std::string utc = iso_time(time);
  const Time minute = parse_time(utc.substr(0, 16), TimeScale::Tai).value_or(time);
  return (minute - Time{}) + (time - parse_time(utc.substr(0, 16)).value_or(time));
}

/// netCDF takes a backslash for a slash. So a path that has one is reached through a link in a temporary
/// folder.
class PlainPath {
 public:
  explicit PlainPath(const std::string& path) : path_(path.starts_with('/') ? path : "./" + path) {
    if (path.find('\\') == std::string::npos) return;
    std::error_code error;
    std::string folder = std::filesystem::temp_directory_path(error) / "poynting.XXXXXX";
    if (::mkdtemp(folder.data()) == nullptr) fail_output(folder, errno);
    folder_ = folder;
    std::filesystem::create_symlink(std::filesystem::absolute(path, error), folder + "/link", error);
    path_ = error ? path_ : folder + "/link";
  }
  ~PlainPath() {
    std::error_code ignored;
    if (!folder_.empty()) std::filesystem::remove_all(folder_, ignored);
  }
  PlainPath(const PlainPath&) = delete;
  PlainPath& operator=(const PlainPath&) = delete;

  const char* c_str() const { return path_.c_str(); }

 private:
  std::string path_;
  std::string folder_;
};

/// A netCDF-4 file. Each call takes the lock, so that other exports can read their records meanwhile.
class NetcdfFile {
 public:
  explicit NetcdfFile(std::string path) : path_(std::move(path)) {
    call(nc_create, PlainPath(path_).c_str(), NC_NETCDF4 | NC_CLOBBER, &id_);
    call(nc_set_fill, id_, NC_NOFILL, nullptr);
  }
  ~NetcdfFile() {
    const auto lock = enter_hdf5();
    if (id_ >= 0 && !failed_) nc_close(id_);
  }
  NetcdfFile(const NetcdfFile&) = delete;
  NetcdfFile& operator=(const NetcdfFile&) = delete;

  int dimension(const std::string& name, std::size_t length) {
    int made = 0;
    call(nc_def_dim, id_, name.c_str(), length, &made);
    return made;
  }
  int variable(std::string_view name, nc_type type, const std::vector<int>& dimensions,
               std::string_view units, std::string_view meaning) {
    int made = 0;
    call(nc_def_var, id_, std::string(name).c_str(), type, static_cast<int>(dimensions.size()),
         dimensions.data(), &made);
    if (!units.empty()) attribute(made, "units", cf_unit(std::string(units)));
    attribute(made, "long_name", meaning);
    return made;
  }
  void attribute(int variable, const char* name, std::string_view text) {
    call(nc_put_att_text, id_, variable, name, text.size(), text.data());
  }
  /// Fills the slice at one index of the first dimension, or with `count` above 1 that many.
  void put(int variable, std::size_t index, std::size_t count, Shape slice, const double* values) {
    const std::array<std::size_t, 3> start{index, 0, 0};
    const std::array<std::size_t, 3> lengths{count, static_cast<std::size_t>(slice.rows),
                                             static_cast<std::size_t>(slice.cols)};
    call(nc_put_vara_double, id_, variable, start.data(), lengths.data(), values);
  }
  void close() { call(nc_close, std::exchange(id_, -1)); }

 private:
  template <class Function, class... Args>
  void call(const Function& function, Args... args) {
    const auto lock = enter_hdf5();
    errno = 0;
    const int status = function(args...);
    if (status == NC_NOERR) return;
    failed_ = true;
    if (errno != 0) fail_output(path_, errno);
    throw OutputError("cannot write {}: {}; free some space, or choose another folder with -o", path_,
                      nc_strerror(status));
  }

  std::string path_;
  int id_ = -1;
  bool failed_ = false;
};

/// The dimensions along the grid, each made with its coordinate when a segment first needs it.
class Axes {
 public:
  Axes(NetcdfFile& file, const Frame& frame) : file_(file), frame_(frame) {}

  int lat(int extra) {
    return axis("lat", extra, frame_.cells().rows, "degrees_north", "Latitude",
                [&](double j) { return frame_.y(j); });
  }
  int lon(int extra) {
    return axis("lon", extra, frame_.cells().cols, "degrees", "Longitude from the centre",
                [&](double i) { return (i - 0.5 * frame_.cells().cols) * frame_.step_x(); });
  }
  std::string_view unit(std::string_view angle) const {
    return frame_.geometry() == Geometry::Cartesian ? "km" : angle;
  }

 private:
  int axis(std::string name, int extra, int cells, std::string_view angle, std::string_view meaning,
           const std::function<double(double)>& at) {
    name += extra == 0 ? "" : extra > 0 ? "_edge" : "_inner";
    if (!made_.contains(name)) {
      made_[name] = file_.dimension(name, cells + extra);
      const Image values =
          make_array({1, cells + extra}, [&](int /*j*/, int k) { return at(k + 0.5 * (1 - extra)); });
      file_.put(file_.variable(name, NC_DOUBLE, {made_[name]}, unit(angle), meaning), 0, values.size(), {},
                values.data());
    }
    return made_[name];
  }

  NetcdfFile& file_;
  const Frame& frame_;
  std::map<std::string, int> made_;
};

/// The narrowest type that holds the segment of every record, and the unit that they all have.
std::pair<nc_type, std::string> storage_of(const ExportSource& source, const SegmentInfo& segment) {
  std::set<int> kinds;
  std::set<std::string> units;
  for (const Record* record : source.records) {
    const ImageHdu hdu = find_image(*record->find(segment));
    kinds.insert(hdu.header.number("BSCALE").value_or(1) != 1 || hdu.header.number("BZERO").value_or(0) != 0
                     ? -64
                     : hdu.bitpix);
    units.insert(hdu.header.text("BUNIT").value_or(std::string(segment.unit.name)));
  }
  if (units.size() > 1)
    throw DataError("{} is in '{}' in some records, and in '{}' in others; convert them to one", segment.name,
                    *units.begin(), *units.rbegin());
  return {kinds == std::set{8} ? NC_UBYTE : kinds == std::set{-32} ? NC_FLOAT : NC_DOUBLE, *units.begin()};
}

/// The variables that have one number, or two, for each record.
class TimeAxis {
 public:
  TimeAxis(NetcdfFile& file, const ExportSource& source, std::string_view lon_unit)
      : file_(file),
        dimension_(file.dimension("time", source.records.size())),
        time_(file.variable("time", NC_DOUBLE, {dimension_}, "seconds since 2000-01-01 00:00:00",
                            "T_OBS in UTC")),
        tai_(file.variable("time_tai", NC_DOUBLE, {dimension_}, "seconds since 2000-01-01 00:00:00",
                           "T_OBS in TAI")),
        centre_(file.variable("lon_centre", NC_DOUBLE, {dimension_}, lon_unit, "Longitude of the centre")) {
    file.attribute(time_, "standard_name", "time");
    const auto total = [&](const char* key, const char* unit, const char* meaning) {
      totals_[key] = file.variable(key, NC_DOUBLE, {dimension_}, unit, meaning);
    };
    if (source.family == Family::Potential) total("EPOTVOL", "erg", "Energy of the potential field");
    if (source.family == Family::Nudge) return;
    if (source.family != Family::Output) {
      total("OPENFLUX", "Mx", "Unsigned open flux");
      return;
    }
    total("SRTOT", "erg/s", "Energy rate");
    total("HMTOT", "Mx2/s", "Helicity rate");
    bounds_ = file.variable("time_bounds", NC_DOUBLE, {dimension_, file.dimension("bounds", 2)}, "",
                            "T_OBS0 and T_OBS1");
    file.attribute(time_, "bounds", "time_bounds");
  }

  int dimension() const { return dimension_; }

  void add(std::size_t index, const RecordInfo& info, const Header& header) {
    const auto put = [&](int variable, double value) { file_.put(variable, index, 1, {}, &value); };
    const double middle = 0.5 * info.frame.cells().cols;
    const bool unwraps = index > 0 && info.frame.geometry() == Geometry::Spherical;
    lon_ = unwraps ? lon_ + degrees_between(lon_, info.frame.x(middle)) : info.frame.x(middle);
    put(centre_, lon_);
    put(time_, utc_clock_seconds(info.t_obs));
    put(tai_, info.t_obs - Time{});
    for (const auto& [key, variable] : totals_) put(variable, header.number(key).value_or(NAN));
    if (!bounds_) return;
    const Time start = time_in(header, "T_OBS0").value_or(info.t_obs);
    file_.put(*bounds_, index, 1, {2, 0},
              std::array{utc_clock_seconds(start), utc_clock_seconds(start + interval_of(info))}.data());
  }

 private:
  NetcdfFile& file_;
  int dimension_;
  int time_;
  int tai_;
  int centre_;
  std::optional<int> bounds_;
  std::map<std::string, int> totals_;
  double lon_ = 0;
};

void write_series(const ExportSource& source, Draft& draft) {
  const std::string name = fmt::format("{}.{}.nc", series_name(source.family), source.region);
  const SegmentList first{source.segments[0]};
  const RecordInfo opening = source.load(*source.records[0], first).info;
  NetcdfFile file(draft.begin_file(name));
  file.attribute(NC_GLOBAL, "Conventions", "CF-1.9");
  file.attribute(NC_GLOBAL, "source", fmt::format("poynting {}", kVersion));
  std::string history;
  for (const Step& step : opening.provenance.steps) history += step.procedure + " " + step.parameters + "\n";
  file.attribute(NC_GLOBAL, "history", history + "poynting export --format netcdf");

  Axes axes(file, opening.frame);
  TimeAxis times(file, source, axes.unit("degrees"));
  std::vector<int> variables;
  for (const SegmentInfo* segment : source.segments) {
    const auto [type, unit] = storage_of(source, *segment);
    variables.push_back(
        file.variable(segment->name, type,
                      {times.dimension(), axes.lat(segment->extra.rows), axes.lon(segment->extra.cols)}, unit,
                      segment->meaning));
    if (!unit.empty()) file.attribute(variables.back(), "fits_unit", unit);
  }
  for (std::size_t k = 0; k < source.records.size(); ++k) {
    const RecordInfo info = source.load(*source.records[k], first).info;
    for (std::size_t n = 0; n < variables.size(); ++n) {
      // As it is stored, since a change of unit and back would not keep every bit.
      const FitsImage image(*source.records[k]->find(*source.segments[n]));
      const Shape extra = source.segments[n]->extra;
      if (image.planes() > 1 ||
          image.shape() != Shape{info.frame.cells().rows + extra.rows, info.frame.cells().cols + extra.cols})
        throw FileError(image.path(), "its shape differs from that of its record; compute the record again",
                        Fault::Passing);
      if (n == 0) times.add(k, info, image.header());
      const TidyWcs map(image.header(), image.shape());
      if (map.transposed)
        throw FileError(image.path(), "its rows and columns are swapped; compute the record again",
                        Fault::Passing);
      file.put(variables[n], k, 1, image.shape(),
               oriented(image.read(), grid_axes(map.header, map.shape)).data());
    }
  }
  file.close();
  draft.end_file(name);
}

SegmentList maps_among(Family family, const SegmentList& present) {
  return family == Family::Potential ? kPhotosphere.list() : present;
}

}  // namespace

const Format& netcdf_format() {
  static const Format kFormat{
      "netcdf",
      2,
      Format::Span::Series,
      {Family::Output, Family::Potential, Family::Trace, Family::Nudge},
      "output, nudge, potential or trace records, each series made with one set of settings",
      maps_among,
      write_series};
  return kFormat;
}

}  // namespace poynting
