#include "fits/time.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>

#include "base/text.hpp"
#include "fits/leap_seconds.hpp"

namespace poynting {
namespace {

namespace chrono = std::chrono;

constexpr chrono::sys_days kEpoch = chrono::year{2000} / 1 / 1;
constexpr double kEpochMjd = 51544;

struct Civil {
  int year = 0;
  int month = 0;
  int day = 0;
  int hour = 0;
  int minute = 0;
  int second = 0;
  int microsecond = 0;
};

class Scanner {
 public:
  explicit Scanner(std::string_view text) : rest_(text) {}
  std::string_view rest() const { return rest_; }
  bool at_digit() const { return !rest_.empty() && rest_[0] >= '0' && rest_[0] <= '9'; }

  bool skip(std::string_view any_of) {
    if (rest_.empty() || any_of.find(rest_[0]) == std::string_view::npos) return false;
    rest_.remove_prefix(1);
    return true;
  }
  /// Reads an optional separator and exactly `count` digits, or nothing at all.
  bool field(std::string_view separators, int count, int& value) {
    Scanner ahead = *this;
    ahead.skip(separators);
    int read = 0;
    for (int k = 0; k < count; ++k) {
      if (!ahead.at_digit()) return false;
      read = read * 10 + ahead.digit();
    }
    *this = ahead;
    value = read;
    return true;
  }
  int microseconds() {
    double fraction = 0;
    for (int place = 1; at_digit(); ++place) fraction += digit() * std::pow(10.0, 6 - place);
    return static_cast<int>(std::lround(fraction));
  }

 private:
  int digit() {
    const int value = rest_[0] - '0';
    rest_.remove_prefix(1);
    return value;
  }
  std::string_view rest_;
};

/// A day of UTC, which a leap second makes longer.
struct UtcDay {
  Time start() const { return Time{chrono::microseconds(date - kEpoch).count()} + tai_minus_utc(date); }
  UtcDay plus(int days) const { return {date + chrono::days(days)}; }
  double seconds() const { return plus(1).start() - start(); }

  chrono::sys_days date;
};

UtcDay utc_day_of(Time time) {
  const UtcDay day{chrono::floor<chrono::days>(kEpoch + chrono::microseconds(time.microseconds))};
  return time < day.start() ? day.plus(-1) : day;
}

/// For the scales that have no leap seconds.
double tai_minus(TimeScale scale) {
  return scale == TimeScale::Tt ? -32.184 : scale == TimeScale::Gps ? 19 : 0;
}

/// Minutes east of Greenwich.
std::optional<int> utc_offset(std::string_view zone) {
  if (zone.empty() || zone == "z" || zone == "utc" || zone == "ut") return 0;
  Scanner scanner(zone);
  int hours = 0;
  int minutes = 0;
  if (!scanner.skip("+-") || !scanner.field("", 2, hours)) return {};
  scanner.field(":", 2, minutes);
  if (!scanner.rest().empty() || hours > 23 || minutes > 59) return {};
  return (zone[0] == '-' ? -1 : 1) * (hours * 60 + minutes);
}

/// Rewrites SolarSoft's dates, 5-oct-2015, 05-oct-15 and 2015/10/05, as 2015-10-05. Other text stays as it
/// is.
std::string from_solarsoft(std::string text) {
  if (text.size() >= 10 && text[4] == '/' && text[7] == '/') text[4] = text[7] = '-';
  const std::size_t end = std::min(text.find(' '), text.size());
  const std::vector<std::string> parts = split(text.substr(0, end), '-');
  if (parts.size() != 3 || !is_digits(parts[0]) || parts[0].size() > 2 || !is_digits(parts[2])) return text;
  constexpr std::array<std::string_view, 12> kMonths{"jan", "feb", "mar", "apr", "may", "jun",
                                                     "jul", "aug", "sep", "oct", "nov", "dec"};
  const auto month = std::find(kMonths.begin(), kMonths.end(), parts[1]);
  if (month == kMonths.end()) return text;
  const char* century = parts[2].size() != 2 ? "" : parts[2] < "50" ? "20" : "19";
  const std::string_view clock = trim(std::string_view(text).substr(end));
  return fmt::format("{}{}-{:02}-{:0>2}{}{}", century, parts[2], month - kMonths.begin() + 1, parts[0],
                     clock.empty() ? "" : " ", clock);
}

Civil civil_tai(Time time) {
  const auto instant = kEpoch + chrono::microseconds(time.microseconds);
  const auto day = chrono::floor<chrono::days>(instant);
  const chrono::year_month_day date(day);
  const chrono::hh_mm_ss clock(instant - day);
  return {static_cast<int>(date.year()),
          static_cast<int>(static_cast<unsigned>(date.month())),
          static_cast<int>(static_cast<unsigned>(date.day())),
          static_cast<int>(clock.hours().count()),
          static_cast<int>(clock.minutes().count()),
          static_cast<int>(clock.seconds().count()),
          static_cast<int>(clock.subseconds().count())};
}

}  // namespace

std::optional<Time> parse_time(std::string_view text, TimeScale iso_scale) {
  const std::string lower = from_solarsoft(lower_case(trim(text)));
  Scanner scanner(lower);
  Civil c;
  if (!scanner.field("", 4, c.year) || !scanner.field(".-", 2, c.month) || !scanner.field(".-", 2, c.day))
    return {};
  if (scanner.field("_t ", 2, c.hour) && scanner.field(":", 2, c.minute) && scanner.field(":", 2, c.second) &&
      scanner.skip(".")) {
    c.microsecond = scanner.microseconds();
  }
  scanner.skip("_ ");
  const bool iso = lower[4] == '-' || (lower.size() > 8 && lower[8] == 't');
  TimeScale scale = scanner.rest() == "tai" ? TimeScale::Tai : TimeScale::Utc;
  if (scanner.rest().empty()) scale = iso ? iso_scale : TimeScale::Tai;
  const bool tai = scale != TimeScale::Utc;
  const auto offset = tai ? 0 : utc_offset(scanner.rest());
  const chrono::year_month_day date = chrono::year{c.year} / c.month / c.day;
  if (!offset || !date.ok() || c.year < 1900 || c.hour > 23 || c.minute > 59) return {};

  const auto minute = chrono::sys_days(date) + chrono::minutes(c.hour * 60 + c.minute - *offset);
  const double leaps = tai ? tai_minus(scale) : tai_minus_utc(chrono::floor<chrono::days>(minute));
  const bool long_minute =
      !tai && tai_minus_utc(chrono::floor<chrono::days>(minute + chrono::minutes(1))) > leaps;
  if (c.second > (long_minute ? 60 : 59)) return {};
  return Time{chrono::microseconds(minute - kEpoch).count() + c.microsecond} + (c.second + leaps);
}

std::optional<Time> time_from_mjd(double days, TimeScale scale) {
  if (!(days > 15020 && days < 2e6)) return {};
  const UtcDay day = UtcDay{kEpoch}.plus(static_cast<int>(std::floor(days) - kEpochMjd));
  const double seconds = scale == TimeScale::Utc
                             ? (day.start() - Time{}) + (days - std::floor(days)) * day.seconds()
                             : (days - kEpochMjd) * kDaySeconds + tai_minus(scale);
  return Time{1000 * std::llround(1000 * seconds)};
}

std::optional<Time> time_from_seconds(double seconds) {
  return seconds > -3e9 && seconds < 2e11 ? std::optional(Time{} + seconds) : std::nullopt;
}

std::string jsoc_time(Time time) {
  const Civil c = civil_tai(time);
  const std::string fraction = c.microsecond % 1000 == 0 ? fmt::format("{:03}", c.microsecond / 1000)
                                                         : fmt::format("{:06}", c.microsecond);
  return fmt::format("{:04}.{:02}.{:02}_{:02}:{:02}:{:02}.{}_TAI", c.year, c.month, c.day, c.hour, c.minute,
                     c.second, fraction);
}

std::string file_name_time(Time time) {
  const Civil c = civil_tai(time);
  return fmt::format("{:04}{:02}{:02}_{:02}{:02}{:02}_TAI", c.year, c.month, c.day, c.hour, c.minute,
                     c.second);
}

std::string iso_time(Time time) {
  const UtcDay day = utc_day_of(time + 0.0005);
  const std::int64_t milliseconds = ((time + 0.0005).microseconds - day.start().microseconds) / 1000;
  const std::int64_t minutes = std::min<std::int64_t>(milliseconds / 60000, 24 * 60 - 1);
  const std::int64_t rest = milliseconds - 60000 * minutes;
  const chrono::year_month_day date(day.date);
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}.{:03}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()), minutes / 60,
                     minutes % 60, rest / 1000, rest % 1000);
}

double modified_julian_date(Time time) {
  const UtcDay day = utc_day_of(time);
  return kEpochMjd + static_cast<double>((day.date - kEpoch).count()) + (time - day.start()) / day.seconds();
}

}  // namespace poynting
