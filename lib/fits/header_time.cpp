#include "fits/header_time.hpp"

#include <map>

#include "base/error.hpp"
#include "base/text.hpp"

namespace poynting {
namespace {

TimeScale scale_of(const Header& header) {
  // TDB stays within 2 ms of TT, and UT1 within a second of UTC.
  static const std::map<std::string, TimeScale> kScales{
      {"utc", TimeScale::Utc},   {"ut", TimeScale::Utc},  {"ut1", TimeScale::Utc}, {"gmt", TimeScale::Utc},
      {"local", TimeScale::Utc}, {"tai", TimeScale::Tai}, {"iat", TimeScale::Tai}, {"tt", TimeScale::Tt},
      {"tdt", TimeScale::Tt},    {"tdb", TimeScale::Tt},  {"et", TimeScale::Tt},   {"gps", TimeScale::Gps}};
  const std::string name = header.text("TIMESYS").value_or("UTC");
  const auto found = kScales.find(lower_case(name.substr(0, name.find('('))));
  if (found == kScales.end())
    throw DataError("its TIMESYS '{}' is not known; give its times in UTC, TAI, TT or GPS", name);
  return found->second;
}

std::optional<Time> parse_in(const Header& header, const std::string& text) {
  const auto as_utc = parse_time(text);
  const bool names_scale = as_utc == parse_time(text, TimeScale::Tt);
  return names_scale ? as_utc : parse_time(text, scale_of(header));
}

}  // namespace

std::optional<Time> time_in(const Header& header, std::string_view key) {
  return parse_in(header, header.text(key).value_or(""));
}

std::optional<Time> record_time(const Header& header) {
  // The JSOC writes the start of the Julian period where a record has no time.
  if (const auto text = header.text("T_REC"); text && !text->starts_with("-4712")) {
    if (const auto time = parse_in(header, *text)) return time;
    throw DataError("its T_REC '{}' is no time; write it like 2011.02.15_00:00:00_TAI", *text);
  }
  const auto text = [&](const char* key) { return header.text(key).value_or(""); };
  const std::string day = text("DATE-OBS");
  const std::string clock = text("TIME-OBS");
  const bool has_clock = day.size() > 11;
  for (const std::string& candidate :
       {text("T_OBS"), clock.empty() ? "" : day + " " + clock, text("MAPTIME"), has_clock ? day : ""}) {
    if (const auto time = parse_in(header, candidate)) return time;
  }
  const auto seconds = header.number("TIME");
  if (seconds && !parse_time(day)) return time_from_seconds(*seconds);
  for (const char* key : {"T_ROT", "DATE-AVG", "DATE_OBS", "DATE-BEG"}) {
    if (const auto time = time_in(header, key)) return time;
  }
  for (const char* key : {"MJD-AVG", "MJD-OBS", "MJD-BEG"}) {
    if (const auto days = header.number(key)) return time_from_mjd(*days, scale_of(header));
  }
  return parse_in(header, day);
}

}  // namespace poynting
