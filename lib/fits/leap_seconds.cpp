#include "fits/leap_seconds.hpp"

#include <algorithm>
#include <iterator>

namespace poynting {
namespace {

/// From the first day of a month on, TAI - UTC is `seconds` + `drift` (MJD - `mjd`).
struct UtcOffset {
  int year;
  int month;
  double seconds;
  double drift = 0;  ///< Until 1972, UTC's second was longer than TAI's.
  double mjd = 0;
};

/// By the IERS. A test compares it with tzdata's list, and so fails when a new leap second is announced.
// clang-format off
constexpr UtcOffset kUtcOffsets[]{
    {1960, 1, 1.417818, 0.001296, 37300},  {1961, 1, 1.422818, 0.001296, 37300},
    {1961, 8, 1.372818, 0.001296, 37300},  {1962, 1, 1.845858, 0.0011232, 37665},
    {1963, 11, 1.945858, 0.0011232, 37665}, {1964, 1, 3.24013, 0.001296, 38761},
    {1964, 4, 3.34013, 0.001296, 38761},   {1964, 9, 3.44013, 0.001296, 38761},
    {1965, 1, 3.54013, 0.001296, 38761},   {1965, 3, 3.64013, 0.001296, 38761},
    {1965, 7, 3.74013, 0.001296, 38761},   {1965, 9, 3.84013, 0.001296, 38761},
    {1966, 1, 4.31317, 0.002592, 39126},   {1968, 2, 4.21317, 0.002592, 39126},
    {1972, 1, 10}, {1972, 7, 11}, {1973, 1, 12}, {1974, 1, 13}, {1975, 1, 14}, {1976, 1, 15}, {1977, 1, 16},
    {1978, 1, 17}, {1979, 1, 18}, {1980, 1, 19}, {1981, 7, 20}, {1982, 7, 21}, {1983, 7, 22}, {1985, 7, 23},
    {1988, 1, 24}, {1990, 1, 25}, {1991, 1, 26}, {1992, 7, 27}, {1993, 7, 28}, {1994, 7, 29}, {1996, 1, 30},
    {1997, 7, 31}, {1999, 1, 32}, {2006, 1, 33}, {2009, 1, 34}, {2012, 7, 35}, {2015, 7, 36}, {2017, 1, 37}};
// clang-format on

}  // namespace

double tai_minus_utc(std::chrono::sys_days day) {
  using std::chrono::sys_days;
  using std::chrono::year;
  const auto last = std::find_if(
      std::rbegin(kUtcOffsets), std::rend(kUtcOffsets),
      [&](const UtcOffset& offset) { return sys_days(year{offset.year} / offset.month / 1) <= day; });
  if (last == std::rend(kUtcOffsets)) return 0;
  const auto mjd = static_cast<double>((day - sys_days(year{1858} / 11 / 17)).count());
  return last->seconds + last->drift * (mjd - last->mjd);
}

}  // namespace poynting
