#include "record/info.hpp"

#include <array>

#include "base/angles.hpp"
#include "base/error.hpp"
#include "base/limits.hpp"

namespace poynting {
namespace {

constexpr std::array kCarriedWhole{"HARPNUM",  "NOAA_AR",  "CAR_ROT", "DOPPNPIX", "NFLIPS",
                                   "NBADPIX0", "NBADPIX1", "SRCBITS", "CALVER64"};
constexpr std::array kCarriedReal{"DSUN_OBS", "CRLN_OBS", "CRLT_OBS", "DOPPBIAS", "BMIN",
                                  "DT",       "VIEWANG",  "OMEGA_DT", "MEANTIME", "WINDBMIN"};
constexpr std::array kCarriedText{"TELESCOP", "T_REC0",  "T_REC1",   "T_OBS0",  "T_OBS1",
                                  "PDFITERM", "PDFIRIM", "PDFIMASK", "INVMETH", "NOAA_ARS"};

Padding read_padding(const std::string& path, const Header& header) {
  const auto side = [&](const char* key) {
    const std::int64_t cells = header.integer(key).value_or(0);
    if (cells < 0 || cells > limits::kAxisLength)
      throw FileError(path, fmt::format("its {} is absurd; correct or remove it", key));
    return static_cast<int>(cells);
  };
  return {side("MPADB"), side("MPADT"), side("NPADL"), side("NPADR")};
}

}  // namespace

void RecordInfo::read(const std::string& path, const Header& header) {
  if (header.number("POYNTFMT").value_or(0) > kRecordFormat)
    throw FileError(path, "a later version of poynting wrote it; upgrade");
  const auto observed = time_in(header, "T_OBS");
  if (!observed && header.has("T_OBS"))
    provenance.remarks.insert(path + ": its T_OBS is no time, so T_REC stands in for it");
  t_obs = observed.value_or(t_rec);
  bad_pixels = std::clamp<std::int64_t>(header.integer("NBADPIX").value_or(0), 0, 2 * limits::kPixels);
  padding = read_padding(path, header);
  reference_x = header.number("CRVAL1").value_or(0);
  kept = read_kept(header);
  provenance.steps = read_steps(header);
  provenance.warnings.merge(read_warnings(header));
  for (const char* key : kCarriedWhole) {
    if (const auto value = header.integer(key); value && *value >= 0) carried.set(key, *value);
  }
  for (const char* key : kCarriedReal) {
    if (const auto value = header.number(key)) carried.set(key, *value);
  }
  if (const auto exact = header.flag("FARADAY")) carried.set("FARADAY", *exact);
  for (const char* key : kCarriedText) {
    if (const auto value = header.text(key)) carried.set(key, *value);
  }
}

Header RecordInfo::header() const {
  Header header;
  header.set("POYNTFMT", kRecordFormat, "Version of the record format");
  header.set("CGEMNUM", number, "Region number");
  header.set("T_REC", jsoc_time(t_rec));
  header.set("T_OBS", jsoc_time(t_obs));
  header.set("DATE-OBS", iso_time(t_obs), "T_OBS in UTC");
  header.set("MJD-OBS", modified_julian_date(t_obs));
  header.set("QUALITY", quality);
  if (field_quality != 0) header.set("QUAL_S", field_quality, "Quality bits of the vector field");
  header.set("NBADPIX", bad_pixels, "Input pixels without data");
  header.set("NPADL", padding.east, "Cells of padding on the east side");
  header.set("NPADR", padding.west, "On the west side");
  header.set("MPADB", padding.south, "On the south side");
  header.set("MPADT", padding.north, "On the north side");
  header.merge(carried);
  write_kept(kept, header);
  return header;
}

RecordInfo between(const RecordInfo& before, const RecordInfo& after) {
  RecordInfo info = before;
  info.t_rec = midway(before.t_rec, after.t_rec);
  info.t_obs = midway(before.t_obs, after.t_obs);
  info.quality |= after.quality;
  info.field_quality |= after.field_quality;
  info.bad_pixels += after.bad_pixels;
  info.frame = before.frame.midway_to(after.frame);
  info.provenance.merge_parents(after.provenance);
  for (const Step& step : after.provenance.steps) {
    if (std::find(before.provenance.steps.begin(), before.provenance.steps.end(), step) ==
        before.provenance.steps.end())
      info.provenance.steps.push_back(step);
  }
  for (const std::string_view key : kCarriedReal) {
    const auto first = before.carried.number(key);
    const auto second = after.carried.number(key);
    if (!first || !second) continue;
    const double mean =
        *first + 0.5 * (key == "CRLN_OBS" ? degrees_between(*first, *second) : *second - *first);
    info.carried.set(key, key == "CRLN_OBS" ? wrap_degrees(mean) : mean);
  }
  info.kept = mean_of(before.kept, after.kept);
  // The list of a HARP's NOAA numbers can grow.
  if (after.carried.text("NOAA_ARS").value_or("").size() >
      before.carried.text("NOAA_ARS").value_or("").size())
    info.carried.copy(after.carried, "NOAA_ARS");
  info.carried.set("T_REC0", jsoc_time(before.t_rec));
  info.carried.set("T_REC1", jsoc_time(after.t_rec));
  info.carried.set("T_OBS0", jsoc_time(before.t_obs));
  info.carried.set("T_OBS1", jsoc_time(after.t_obs));
  info.carried.set("DT", after.t_obs - before.t_obs, "[s] T_OBS1 - T_OBS0");
  info.carried.set("NBADPIX0", before.bad_pixels);
  info.carried.set("NBADPIX1", after.bad_pixels);
  return info;
}

double interval_of(const RecordInfo& info) {
  const auto start = time_in(info.carried, "T_OBS0");
  const auto end = time_in(info.carried, "T_OBS1");
  if (!start || !end) throw DataError("it has no T_OBS0 and T_OBS1; export it again with protocol=fits");
  if (*end <= *start)
    throw DataError("T_OBS does not rise from {} to {}; correct that keyword", jsoc_time(*start),
                    jsoc_time(*end));
  return *end - *start;
}

}  // namespace poynting
