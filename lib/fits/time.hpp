#pragma once

#include <cmath>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace poynting {

inline constexpr double kDaySeconds = 86400;

/// An instant, counted from 2000-01-01 00:00:00 TAI.
struct Time {
  std::int64_t microseconds = 0;

  auto operator<=>(const Time&) const = default;
  /// In seconds.
  friend double operator-(Time a, Time b) {
    return static_cast<double>(a.microseconds - b.microseconds) / 1e6;
  }
  friend Time operator+(Time a, double seconds) { return {a.microseconds + std::llround(seconds * 1e6)}; }
  friend Time operator-(Time a, double seconds) { return a + -seconds; }
  friend Time midway(Time a, Time b) { return {a.microseconds + (b.microseconds - a.microseconds) / 2}; }
};

enum class TimeScale { Utc, Tai, Tt, Gps };

/// Reads 2011.02.15_00:00:00_TAI, 20110215_000000_TAI, ISO 8601 and SolarSoft's 15-Feb-2011 00:00:00, with or
/// without the smaller units. Without a zone, the first two are TAI and the others are on the scale `iso`.
std::optional<Time> parse_time(std::string_view text, TimeScale iso = TimeScale::Utc);
/// To the millisecond, since a double holds no more of a date in days than a microsecond.
std::optional<Time> time_from_mjd(double days, TimeScale scale);
/// The time this many seconds after the epoch, as simulations count. Empty if that is past all calendars.
std::optional<Time> time_from_seconds(double seconds);

/// 2011.02.15_00:06:00.000_TAI, with six decimals where three would lose something.
std::string jsoc_time(Time time);
/// 20110215_000600_TAI
std::string file_name_time(Time time);
/// 2011-02-15T00:05:26.000, in UTC.
std::string iso_time(Time time);
/// The modified Julian date in UTC.
double modified_julian_date(Time time);

}  // namespace poynting
