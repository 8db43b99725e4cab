#include "report/flares.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "record/table.hpp"
#include "record/text_file.hpp"

namespace poynting {
namespace {

/// Lists cut a NOAA number to its last four digits.
constexpr int kNoaaPeriod = 10000;

bool is_blank(const std::string& cell) {
  const std::string word = lower_case(cell);
  return word.find_first_not_of("-/") == std::string::npos || word == "nan" || word == "none" ||
         word == "null" || word == "n/a" || word == "na";
}

void set_class(Flare& flare, std::string cell) {
  if (is_blank(cell)) return;
  std::replace(cell.begin(), cell.end(), ',', '.');
  const std::size_t decade = std::string_view("abcmx").find(lower_case(cell)[0]);
  const std::string digits(trim(cell.substr(1)));
  const auto factor = digits.empty() ? 1 : parse_number(digits);
  if (decade == std::string::npos || !factor || *factor <= 0)
    throw UsageError("'{}' is no GOES class; write it like M1.2", printable(cell.substr(0, 40)));
  flare.goes_class = "ABCMX"[decade] + digits;
  flare.peak_flux = *factor * std::pow(10.0, static_cast<double>(decade) - 8);
}

int noaa_number(const std::string& cell) {
  if (is_blank(cell)) return 0;
  std::string digits = lower_case(cell);
  for (const std::string_view prefix : {"noaa", "ar"}) {
    if (digits.starts_with(prefix)) digits = std::string(trim(digits.substr(prefix.size())));
  }
  if (digits.ends_with(",0")) digits.resize(digits.size() - 2);
  const auto number = parse_number(digits);
  if (!number || *number != std::floor(*number) || *number >= 10 * kNoaaPeriod)
    throw UsageError("'{}' is no NOAA number; write it like 11158, or leave the cell empty",
                     printable(cell.substr(0, 40)));
  return static_cast<int>(std::max(*number, 0.0));
}

std::optional<std::vector<Flare>> flares_in_table(const std::string& text) {
  std::vector<Flare> flares;
  const auto take = [&](const TableRow& row) {
    const auto peak = parse_time(row.cells[0]);
    if (!peak)
      throw UsageError("the peak time '{}' cannot be read; write it like 2011-02-15T01:56:00, in UTC",
                       printable(row.cells[0].substr(0, 40)));
    const bool numbered = row.cells.size() > 2;
    set_class(flares.emplace_back(Flare{*peak, "", 0, numbered ? noaa_number(row.cells[2]) : 0, !numbered}),
              row.cells[1]);
  };
  for (const std::size_t count : {3, 2}) {
    for (const std::string_view peak : {"event_peaktime", "peak_time", "time"}) {
      std::vector<std::vector<std::string_view>> columns{
          {peak},
          {"fl_goescls", "flare_class", "goes_class"},
          {"ar_noaanum", "active_region", "noaa_active_region"}};
      columns.resize(count);
      if (read_table(text, columns, take)) return flares;
    }
  }
  return {};
}

/// In seconds. A letter before it says that the event may have begun before or ended after that time.
std::optional<double> time_of_day(std::string_view word) {
  if (word.find_first_of("ABU") == 0) word.remove_prefix(1);
  if (word == "////") return {};
  const int digits = word.size() == 4 && is_digits(word) ? std::stoi(std::string(word)) : -1;
  if (digits < 0 || digits > 2400 || digits % 100 > 59)
    throw UsageError("'{}' is no time of day; write it like 0156", printable(word.substr(0, 40)));
  const int hours = digits / 100;
  return 60.0 * (60 * hours + digits % 100);
}

/// Its words are: event, an optional +, begin, max, end, observatory, quality, XRA, band, class, flux and
/// region.
Flare swpc_flare(const std::vector<std::string>& words, std::size_t type, std::optional<Time> day) {
  if (!day) throw UsageError("no line ':Date: YYYY MM DD' comes before it; keep the file's header");
  if (type < 6 || words.size() < type + 3)
    throw UsageError("the row of type XRA lacks some of its columns; get the file again");
  const auto begin = time_of_day(words[type - 5]);
  const auto top = time_of_day(words[type - 4]);
  const auto known = top ? top : begin ? begin : time_of_day(words[type - 3]);
  if (!known) throw UsageError("the flare has no time; remove the row");
  Flare flare{*day + *known + (begin && *known < *begin ? kDaySeconds : 0), ""};
  set_class(flare, words[type + 2]);
  if (words.size() > type + 3 && is_digits(words.back())) flare.noaa = noaa_number(words.back());
  return flare;
}

std::optional<std::vector<Flare>> flares_in_events(std::string text) {
  std::replace(text.begin(), text.end(), '\t', ' ');
  std::vector<Flare> flares;
  std::optional<Time> day;
  int number = 0;
  try {
    for (const std::string& line : split(text, '\n')) {
      ++number;
      std::vector<std::string> words = split(line, ' ');
      std::erase(words, "");
      if (words.empty() || words[0].starts_with('#')) continue;
      if (lower_case(words[0]) == ":date:") day = parse_time(join({words.begin() + 1, words.end()}, "-"));
      const auto type = std::find_if(words.begin(), words.end(),
                                     [](const std::string& word) { return lower_case(word) == "xra"; });
      if (type != words.end()) flares.push_back(swpc_flare(words, type - words.begin(), day));
    }
  } catch (const UsageError& error) {
    throw UsageError("line {}: {}", number, error.what());
  }
  return day ? std::optional(flares) : std::nullopt;
}

}  // namespace

bool Flare::belongs_to(const std::set<int>& noaa_numbers) const {
  return noaa != 0 && std::any_of(noaa_numbers.begin(), noaa_numbers.end(),
                                  [&](int number) { return noaa == number || noaa == number % kNoaaPeriod; });
}

std::vector<Flare> read_flares(const std::string& path) {
  const std::string text = read_text(path);
  try {
    if (auto flares = flares_in_table(text)) return *flares;
    if (auto flares = flares_in_events(text)) return *flares;
  } catch (const UsageError& error) {
    throw UsageError("{}: {}", path, error.what());
  }
  throw UsageError(
      "{}: it is no list of flares; give a CSV file with the columns event_peaktime, fl_goescls and "
      "ar_noaanum (HEK) "
      "or time, flare_class and active_region (NCEI), or a file of the SWPC's daily events",
      path);
}

std::vector<Flare> flares_of(const std::vector<Flare>& all, const std::set<int>& noaa_numbers, Time start,
                             Time end) {
  std::vector<Flare> flares;
  std::copy_if(all.begin(), all.end(), std::back_inserter(flares), [&](const Flare& flare) {
    return flare.peak >= start && flare.peak <= end && (flare.everywhere || flare.belongs_to(noaa_numbers));
  });
  // Lists differ in how they calibrate the classes, so the peak alone tells a repeated flare. The row that
  // says most stays.
  std::sort(flares.begin(), flares.end(), [](const Flare& a, const Flare& b) {
    return std::tie(a.peak, a.everywhere, b.peak_flux, a.goes_class) <
           std::tie(b.peak, b.everywhere, a.peak_flux, b.goes_class);
  });
  flares.erase(std::unique(flares.begin(), flares.end(),
                           [](const Flare& a, const Flare& b) { return a.peak == b.peak; }),
               flares.end());
  return flares;
}

}  // namespace poynting
