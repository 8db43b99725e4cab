#include "instruments/describe.hpp"

#include "base/error.hpp"
#include "base/hash.hpp"
#include "fits/reader.hpp"
#include "fits/wcs.hpp"
#include "record/names.hpp"
#include "record/segments.hpp"

namespace poynting {
namespace {

int whole_number(const Header& header, const char* key) {
  const std::int64_t value = header.integer(key).value_or(0);
  return value > 0 && value < 1000000000 ? static_cast<int>(value) : 0;
}

int region_number(const Header& header) {
  if (const int number = whole_number(header, "CGEMNUM"); number > 0) return number;
  if (header.integer("NOAA_NUM") == 1 && whole_number(header, "NOAA_AR") > 0)
    return whole_number(header, "NOAA_AR");
  const int harp = whole_number(header, "HARPNUM");
  return harp > 0 ? kHarpOffset + harp : 0;
}

std::optional<Time> record_time(const std::string& path, const Header& header) {
  if (const auto text = header.text("T_REC")) {
    if (const auto time = parse_time(*text)) return time;
    throw FileError(path,
                    fmt::format("its T_REC '{}' is no time; write it like 2011.02.15_00:00:00_TAI", *text));
  }
  const std::string day = header.text("DATE-OBS").value_or("");
  const std::string clock = header.text("TIME-OBS").value_or("");
  for (const std::string& text :
       {header.text("T_OBS").value_or(""), day + "T" + clock, header.text("MAPTIME").value_or(""), day}) {
    if (const auto time = parse_time(text)) return time;
  }
  const auto seconds = header.number("TIME");
  return seconds ? time_from_seconds(*seconds) : std::nullopt;
}

bool is_hmi(const SegmentInfo& segment) {
  return segment.family == Family::SharpCea || segment.family == Family::Ccd;
}

/// HMI's segments of one name belong to different families in different projections.
const SegmentInfo* segment_in(Projection projection, const SegmentInfo* named) {
  if (projection == Projection::SineLatitude)
    return named == nullptr || named == &segments::kSharpBr ? &segments::kMapBr : nullptr;
  if (named == nullptr || !is_hmi(*named)) return named;
  if (projection == Projection::EqualArea) return segments::find(Family::SharpCea, named->name);
  if (projection == Projection::Helioprojective) return segments::find(Family::Ccd, named->name);
  return projection == Projection::Other ? nullptr : segments::find(Family::Map, named->name);
}

void identify(const std::string& path, const ImageHdu& hdu, Description& about) {
  const Header& header = hdu.header;
  const Projection projection = projection_of(header, hdu.shape);
  const bool bare = projection == Projection::None && !header.has("T_REC");
  const bool from_jsoc =
      path.compare(path.rfind('/') + 1, 4, "hmi.") == 0 || path.compare(path.rfind('/') + 1, 5, "cgem.") == 0;
  if (bare && (from_jsoc || (about.segment != nullptr && is_hmi(*about.segment) && hdu.tiled))) {
    throw FileError(path,
                    "it has no keywords, as in a JSOC as-is export; export it again with protocol=fits");
  }
  if (about.segment == nullptr) about.segment = segment_named(header.text("EXTNAME").value_or(""));
  about.segment = header.text("CTYPE1") == "Long" ? &segments::kMapBr : segment_in(projection, about.segment);
  if (projection == Projection::EqualArea) about.as_lone_map = &segments::kSharpBr;
  about.flat = projection == Projection::Cartesian || projection == Projection::None;
  if (projection == Projection::PlateCarree || about.flat) about.as_lone_map = &segments::kMapBr;
  about.number = region_number(header);
  about.harp = whole_number(header, "HARPNUM");
  about.time = record_time(path, header);
  about.quality = static_cast<std::uint32_t>(header.integer("QUALITY").value_or(0));
  about.shape = hdu.shape;
  const bool needs_time = about.segment != nullptr && about.segment->family != Family::Map && !about.flat;
  if (needs_time && !about.time)
    throw FileError(path, "it has no T_REC; export it again with protocol=fits, or add the keyword");
}

template <class Work>
void noting_problem(Description& about, Work work) {
  try {
    work();
  } catch (const FileError& error) {
    about.problem = error.reason();
    about.passing = error.fault() == Fault::Passing;
  } catch (const std::bad_alloc&) {
    about.problem = "it does not fit in the memory that this process may use; raise the limit";
    about.passing = true;
  }
}

Description describe_named(const std::string& path, const SegmentInfo* named) {
  Description about;
  about.segment = named;
  noting_problem(about, [&] {
    const ImageHdu hdu = find_image(path);
    identify(path, hdu, about);
    if (about.segment == nullptr && about.as_lone_map == nullptr) return;
    about.fingerprint =
        hdu.header.integer("DATASUM") ? Hash().add(hdu.header.format()).value() : content_fingerprint(path);
  });
  return about;
}

}  // namespace

Description describe(const std::string& path) { return describe_named(path, segment_named(fits_stem(path))); }

Description describe_as(const std::string& path, const SegmentInfo& segment) {
  return describe_named(path, &segment);
}

void verify_contents(const std::string& path, Description& description) {
  noting_problem(description, [&] { check_integrity(path); });
}

}  // namespace poynting
