#include "instruments/describe.hpp"

#include "base/error.hpp"
#include "base/hash.hpp"
#include "base/text.hpp"
#include "fits/carrington.hpp"
#include "fits/header_time.hpp"
#include "fits/reader.hpp"
#include "instruments/jsoc_names.hpp"
#include "instruments/quantity.hpp"
#include "record/names.hpp"
#include "record/provenance.hpp"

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

std::vector<const Instrument*> claimants(const Candidate& file) {
  std::vector<const Instrument*> found;
  for (const Claim strength : {Claim::Firm, Claim::Weak}) {
    for (const Instrument* instrument : instruments()) {
      if (instrument->claim(file) == strength) found.push_back(instrument);
    }
    if (!found.empty()) break;
  }
  return found;
}

std::string why_unused(const Candidate& file, const std::vector<const Instrument*>& claims,
                       const Identity& identity) {
  if (claims.size() > 1) {
    return fmt::format("its name and header fit both '{}' and '{}'; correct the one that is wrong",
                       claims[0]->name(), claims[1]->name());
  }
  if (claims.empty()) {
    return fmt::format(
        "no instrument that poynting knows has such files (CTYPE1 is '{}'); give SHARP, full-disc, CGEM, "
        "synoptic or Cartesian files",
        file.header.text("CTYPE1").value_or(""));
  }
  if (identity.as_lone_map != nullptr)
    return "its name gives no segment; if it is a map of Br, give it alone, or end its name in .Br.fits";
  return fmt::format("'{}' is no segment that is read; give those of the vector field",
                     segment_word(file.label));
}

bool is_as_is_export(const Candidate& file, const SegmentInfo* named) {
  const bool from_jsoc = !file.series.empty() || file.stem.starts_with("hmi.") ||
                         file.stem.starts_with("cgem.") ||
                         (named != nullptr && named->family == Family::Observed && file.hdu.tiled);
  return from_jsoc && file.projection == Projection::None && !file.header.has("T_REC");
}

/// Whether the file uses a part of the FITS standard that revision 1 misread, whatever its instrument.
bool has_corrected_form(const Candidate& file) {
  const Header& header = file.hdu.header;
  const bool scaled_time = lower_case(header.text("TIMESYS").value_or("utc")) != "utc" &&
                           !(file.text("T_OBS").ends_with("_tai") && file.text("T_REC").ends_with("_tai"));
  return scaled_time || header.flag("INHERIT") == false || header.flag("BUNIT") == true ||
         is_stonyhurst(header) || (has_matrix(header, "PC") && has_matrix(header, "CD")) ||
         (file.projection == Projection::SineLatitude &&
          sine_rows(file.header, file.shape).whole != file.shape.rows);
}

/// Whether version 1.1.0 could have put the file's pixels in the wrong place.
bool was_misplaced(const Candidate& file) {
  const Header& stored = file.hdu.header;
  if (file.projection == Projection::Curved || file.shape != file.hdu.shape) return true;
  if (!is_heliographic(file.header)) return false;
  const auto changed = [&](const char* key) { return stored.number(key) != file.header.number(key); };
  const bool whole = file.projection == Projection::SineLatitude;
  const bool set_by_hand =
      stored.has("CARRTIME") && stored.number("CDELT1") < 0 && stored.number("CRVAL1") < 36000;
  return repeats_a_column(file.header, file.shape) || stored.number("PV2_1").value_or(1) != 1 ||
         (whole && (changed("CDELT1") || changed("CDELT2") || set_by_hand ||
                    sine_rows(file.header, file.shape).on_poles));
}

int revision_of(const Candidate& file, const Instrument& instrument) {
  try {
    return instrument.revision(file) + (has_corrected_form(file) ? 1 : 0) + (was_misplaced(file) ? 1 : 0);
  } catch (const DataError&) {
    return 2;  // Reading the file will say what is wrong with it, unless its instrument repairs that.
  }
}

/// `label` takes the place of the file's name, where the user has said what the file is.
void identify(const std::string& path, const ImageHdu& hdu, const std::string& label, Description& about) {
  TidyWcs tidy(hdu.header, hdu.shape);
  const std::string stem = lower_case(fits_stem(path));
  const bool lost_tai = restore_tai(tidy.header, stem);
  const Header& header = tidy.header;
  Candidate file{
      hdu, header, tidy.shape, projection_of(header, tidy.shape), stem, label, jsoc_series(header, stem)};
  // A name in the JSOC's form says what the file is, even where that is nothing which we read.
  const bool named =
      about.segment != nullptr || (stem.find("_tai") != std::string::npos && !stem.ends_with("_tai"));
  const std::string identifier = file.text("DRMS_ID");
  for (const std::string& other : {named ? "" : identifier.substr(identifier.rfind(':') + 1),
                                   about.segment != nullptr ? "" : file.text("EXTNAME")}) {
    if (any_segment_named(other) != nullptr) file.label = other;
  }
  const std::string shorter = any_segment_named(file.label) == nullptr ? without_added_words(file.label) : "";
  about.has_added_words = !shorter.empty();
  if (about.has_added_words) file.label = shorter;
  if (is_as_is_export(file, about.segment))
    throw FileError(path,
                    "it has no keywords, as in a JSOC as-is export; export it again with protocol=fits");
  const std::vector<const Instrument*> claims = claimants(file);
  about.instrument = claims.size() == 1 ? claims[0] : nullptr;
  static_cast<Identity&>(about) = claims.size() == 1 ? claims[0]->identify(file) : Identity{};
  if (about.segment == nullptr && about.reason.empty()) about.reason = why_unused(file, claims, about);
  if (about.instrument != nullptr) about.revision = revision_of(file, *about.instrument) + (lost_tai ? 1 : 0);
  about.flat = file.is_flat();
  about.number = region_number(header);
  about.harp = whole_number(header, "HARPNUM");
  about.time = record_time(header);
  about.quality = static_cast<std::uint32_t>(header.integer("QUALITY").value_or(0));
  // The top bit alone is how the JSOC writes a number that is missing.
  about.field_quality = static_cast<std::uint32_t>(header.integer("QUAL_S").value_or(0)) & 0x7fffffffU;
  about.shape = tidy.shape;
  if (header.has("T_REC0")) about.start = time_in(header, "T_REC0");
  if (about.segment != nullptr && about.segment->family == Family::Output) {
    // A sum, since stages that are run apart may come in another order.
    for (const Step& step : read_steps(header))
      about.settings += Hash().add(step.kind).add(step.parameters).value();
  }
  const bool needs_time = about.segment != nullptr && about.segment->family != Family::Map && !about.flat;
  if (needs_time && !about.time)
    throw FileError(
        path,
        "it has no T_REC; add the keyword, or if the file is from the JSOC, export it with protocol=fits");
}

template <class Work>
void noting_problem(Description& about, Work work) {
  try {
    work();
  } catch (const FileError& error) {
    about.problem = error.reason();
    about.passing = error.fault() == Fault::Passing;
  } catch (const DataError& error) {
    about.problem = error.what();
  } catch (const std::bad_alloc&) {
    about.problem = "it does not fit in the memory that this process may use; raise the limit";
    about.passing = true;
  }
}

Description describe_named(const FileLocation& file, const std::string& label) {
  Description about;
  about.segment = any_segment_named(label);
  noting_problem(about, [&] { identify(file.path, find_image(file), label, about); });
  return about;
}

}  // namespace

Description describe(const FileLocation& file) {
  return describe_named(file, lower_case(fits_stem(file.path)));
}

Description describe_as(const std::string& path, const SegmentInfo& segment) {
  return describe_named(path, lower_case(segment.name));
}

void find_version(InputFile& file) {
  noting_problem(file.about, [&] {
    const FitsImage image(file);
    Hash hash;
    // In single precision, as a copy may have been saved.
    const auto add = [&](double value) {
      hash.add(std::isnan(value) ? 1 : std::bit_cast<std::uint32_t>(static_cast<float>(value) + 0.0F));
    };
    for (int plane = 0; plane < image.planes(); ++plane) {
      for (const double value : image.read({0, 0, image.shape()}, plane)) add(value);
    }
    const Header& header = image.header();
    for (const char* key : {"CRVAL1", "CRVAL2", "CRPIX1", "CRPIX2", "CDELT1", "CDELT2", "QUALITY"})
      add(header.number(key).value_or(0));
    add(unit_size(stated_unit(header).value_or(""),
                  file.about.segment->unit.dimension.value_or(Dimension::Field))
            .value_or(1));
    file.about.version =
        hash.add(image.shape().cols).add(time_in(header, "T_OBS").value_or(Time{}).microseconds).value();
  });
}

}  // namespace poynting
